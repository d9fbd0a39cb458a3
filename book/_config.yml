title: Linear superarrays
author: the lsa developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [benchmark-results.md]
execute:
  execute_notebooks: "off" # papermill has run them
parse:
  myst_enable_extensions: [colon_fence, dollarmath]
html:
  extra_footer: A companion to arXiv:2510.26822, written independently of its authors.
sphinx:
  recursive_update: true
  local_extensions: {book.tools.use_make: ..}
  config:
    # This replaces the default list, to leave out sphinx_thebe, which calls a CDN.
    extensions:
      - book.tools.use_make
      - sphinx_togglebutton
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments
      - sphinx_external_toc
      - sphinx_design
      - sphinx_book_theme
      - sphinxcontrib.bibtex
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx.ext.viewcode
      - book.tools.extension
      - book.tools.source_pages
    bibtex_bibfiles: [references.bib]
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    nb_render_markdown_format: myst # computed sentences hold links and formulas
    suppress_warnings: [myst.domains, mystnb.unknown_mime_type] # the digests are for nbval only
    numfig: false # figures and equations carry the paper's numbers
    default_role: literal
    autodoc_typehints: none
    autodoc_member_order: bysource
    nitpick_ignore_regex: [["py:class", ".*"]] # types in docstrings are words
    napoleon_google_docstring: false
    napoleon_use_ivar: true
    napoleon_use_rtype: false
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    myst_heading_anchors: 3
    html_context: {default_mode: auto}
    html_theme_options: {navbar_persistent: []}
    mathjax_path: vendor/mathjax/tex-svg-full.js
    nb_ipywidgets_js: # deferred, so that the text does not wait for them
      vendor/requirejs/require.js: {defer: defer}
      widget-setup.js: {defer: defer}
      vendor/widgets/embed-amd.js: {defer: defer}
