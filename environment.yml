# conda env create -f environment.yml, from this folder
name: mtkit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.13
  - contourpy>=1.2
  - gudhi>=3.11
  - imagecodecs>=2024.9
  - ipywidgets>=8.1
  - iris-sample-data
  - joblib>=1.4
  - jupyterlab>=4.2
  - lazy-loader>=0.4
  - matplotlib>=3.9
  - netcdf4>=1.7
  - numba>=0.61
  - numpy>=2.0
  - pandas>=2.2
  - pillow>=10
  - pot>=0.9.5
  - scikit-image
  - scikit-learn>=1.6
  - scipy>=1.14
  - tifffile>=2024.8
  - tqdm>=4.66
  - xarray>=2025.8
  - pip
  - pip:
      - mip>=2.0
      - python-sat>=1.8.dev17
      - -e .
