# Newton against CMA-ES + ECM, and the two penalty searches.
solver_agreement:
  _target_: skewd.methods.solver_agreement.SolverAgreement
  solver: ${solver}
