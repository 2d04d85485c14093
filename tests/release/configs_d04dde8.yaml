# The Hydra options and keys of release d04dde8, with the values that it gave them. Do not edit.

method:
  authors_budget:
    _target_: skewd.methods.solver_agreement.AuthorsBudget
    solver: {_target_: skewd.Solver}
    folds: 8
    ecm_iterations: 100
  cam:
    _target_: skewd.baselines.cam.Cam
    spline_dimension: 10
  cam_graph:
    _target_: skewd.baselines.cam_graph.CamGraph
    spline_dimension: 10
    pruning_level: 0.001
  carefl:
    _target_: skewd.baselines.carefl.Carefl
    hidden_units: 5
    epochs: 750
  cdt_igci:
    _target_: skewd.baselines.cdt_pairwise.CdtPairwise
    model: IGCI
  cdt_reci:
    _target_: skewd.baselines.cdt_pairwise.CdtPairwise
    model: RECI
  ecm_ablation:
    _target_: skewd.methods.ecm_ablation.EcmAblation
    solver: {_target_: skewd.Solver}
    polish_iterations: 500
  grandag:
    _target_: skewd.baselines.grandag.GranDag
    max_steps: 100000
    standardised: false
  grci:
    _target_: skewd.baselines.grci.Grci
    neighbours: 10
  host:
    _target_: skewd.baselines.host.Host
    order_epochs: 30
    edge_epochs: 100
    level: 0.001
  igci:
    _target_: skewd.baselines.igci.Igci
  loci:
    _target_: skewd.baselines.loci.Loci
    hidden_units: 100
    steps: 5000
  qccd:
    _target_: skewd.baselines.qccd.Qccd
    levels: 3
  resit:
    _target_: skewd.baselines.resit.Resit
    level: 0.05
  roche:
    _target_: skewd.baselines.roche.Roche
    hidden_units: 100
    steps: 5000
  skewd:
    _target_: skewd.methods.skewd_pairs.SkewD
    solver: {_target_: skewd.Solver}
    location_size: 14
    scale_size: 7
    folds: 8
  skewd_auto:
    _target_: skewd.methods.skewd_auto.SkewDAuto
  skewd_mv:
    _target_: skewd.methods.skewd_graphs.SkewDMV
    solver: {_target_: skewd.Solver}
    strict: false
    ci_test: fast-kci
    alpha: 0.05
    pc_rows: 1000
  skewd_mv_oracle:
    _target_: skewd.methods.skewd_graphs.SkewDMVOracle
    solver: {_target_: skewd.Solver}
    strict: false
  skewd_search:
    _target_: skewd.methods.skewd_search.SkewDSearch
    least_gain: 0.01
  skewd_search_unlinked:
    _target_: skewd.methods.skewd_search.SkewDSearchUnlinked
    least_gain: 0.01
  solver_agreement:
    _target_: skewd.methods.solver_agreement.SolverAgreement
    solver: {_target_: skewd.Solver}
dataset:
  benchmarks:
    _target_: skewd.datasets.benchmarks.load_benchmarks
    names: [AN, ANs, LS, LSs, MNU, SIM, SIMc, SIMln, SIMG, Tue, Cha, Net, Multi]
  er10:
    _target_: skewd.datasets.random_graphs.random_graphs
    d: 10
    edges: null
    n: 1000
    noise: 'SN:20'
    graphs: 100
    seed: 0
  er6:
    _target_: skewd.datasets.random_graphs.random_graphs
    d: 6
    edges: null
    n: 1000
    noise: 'SN:20'
    graphs: 100
    seed: 0
  sachs:
    _target_: skewd.datasets.cdt_wheel.sachs
  skew_noise:
    _target_: skewd.datasets.skew_noise.skew_noise_classes
    seed: 752
    n: 1000
    pairs: 100
    noise: null
    skewness: null
    mechanisms: [ANs, LSs]
  suite_graphs:
    _target_: skewd.datasets.suite.graph_suite
    seed: 2026
    graphs: 8
    d: null
  suite_pairs:
    _target_: skewd.datasets.suite.pair_suite
    seed: 2026
    pairs: 100
  tuebingen:
    _target_: skewd.datasets.benchmarks.load_benchmarks
    names: [Tue]

# What each experiment selects, so that overrides of its methods and data sets keep applying.
experiment:
  authors_budget:
    dataset: [skew_noise]
    method: [authors_budget]
  auto:
    dataset: [skew_noise, benchmarks]
    method: [skewd_auto]
  baselines_graphs:
    dataset: [er6, er10]
    method: [host, grandag, cam_graph]
  baselines_pairs:
    dataset: [skew_noise, benchmarks]
    method: [loci, roche, qccd, grci, cam, resit, igci]
  benchmarks:
    dataset: [benchmarks]
    method: [skewd]
  carefl:
    dataset: [skew_noise, benchmarks]
    method: [carefl]
  ecm_ablation:
    dataset: [skew_noise]
    method: [ecm_ablation]
  multivariate:
    dataset: [er6, er10]
    method: [skewd_mv, skewd_mv_oracle]
  sachs:
    dataset: [sachs]
    method: [skewd_mv, skewd_search]
  search:
    dataset: [er6, er10]
    method: [skewd_search]
  search_unlinked:
    dataset: [er6]
    method: [skewd_search_unlinked]
  skew_noise:
    dataset: [skew_noise]
    method: [skewd]
  solver_agreement:
    dataset: [benchmarks, er6, er10]
    method: [solver_agreement]
  solver_agreement_skew:
    dataset: [skew_noise]
    method: [solver_agreement]
  suite_graphs:
    dataset: [suite_graphs]
    method: [skewd_search, skewd_mv]
  suite_pairs:
    dataset: [suite_pairs]
    method: [skewd_auto, skewd]

solver:
  _target_: skewd.Solver
  penalty_search: pattern
  fold_fits: newton
  heuristic: newton
  refinement: none
  rho_step: newton
  floor: false
  search_calls: 20
  search_initial: 10
  population: 32
  generations: 1500
  patience: 200
  fold_starts: 2
  ecm_iterations: 1000
