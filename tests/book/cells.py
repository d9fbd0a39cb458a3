"""Reading a notebook's cells."""


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]
