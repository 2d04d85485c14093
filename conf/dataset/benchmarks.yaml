# The 13 established benchmarks.
benchmarks:
  _target_: skewd.datasets.benchmarks.load_benchmarks
  names: [AN, ANs, LS, LSs, MNU, SIM, SIMc, SIMln, SIMG, Tue, Cha, Net, Multi]
