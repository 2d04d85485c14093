# Times a part of the authors' procedure, and extrapolates to a pair.
authors_budget:
  _target_: skewd.methods.solver_agreement.AuthorsBudget
  solver: ${solver}
  folds: 8
  ecm_iterations: 100
