# IGCI (Daniušis et al. 2010): IGCI, IGCI-G on raw data as published, and IGCI-G-std.
igci:
  _target_: skewd.baselines.igci.Igci
