# conda env create --file environment.yml, from the root of the checkout.
name: skewd
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable .
