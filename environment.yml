# For conda users: `conda env create`, from the top of the checkout, then `conda activate lsa`. `make`
# then uses that environment in place of .venv. We have tried it with micromamba, on Linux.
name: lsa
channels:
  - conda-forge
dependencies:
  - python=3.11
  - ffmpeg
  - make
  - pip
  - pip:
      - -c requirements.lock
      - -e .[book,lab,test]
