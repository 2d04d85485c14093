# Your own labelled pairs or graphs. docs/data.md gives the layout.
# skewd run dataset=folder dataset.folder.path=DIR method=skewd_auto
folder:
  _target_: skewd.datasets.folder.load_folder
  path: null
