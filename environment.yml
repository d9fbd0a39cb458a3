# For conda users: `conda env create`, from the top of the checkout. The pip section is tested in a
# plain virtual environment; this file has not been solved with conda.
name: lsa
channels:
  - conda-forge
dependencies:
  - python=3.11
  - make
  - pip
  - pip:
      - -c requirements.lock
      - -e .[book,lab,test]
