# SkewD-MV-O with conditional fits that stop short of their optimum.
short_fits:
  _target_: skewd.methods.short_fits.ShortFits
  solver: ${solver}
