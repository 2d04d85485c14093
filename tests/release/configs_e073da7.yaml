# The Hydra options and keys that release e073da7 added or changed, with the values that it gave them. Do not edit.

method:
  bayes_penalties:
    _target_: skewd.methods.bayes_penalties.BayesPenalties
    solver: {_target_: skewd.Solver}
  carefl_runner: {_target_: skewd.baselines.carefl_runner.CareflRunner, hidden_units: 5, epochs: 750}
  direct_lingam: {_target_: skewd.baselines.graph_peers.DirectLingam}
  empty_graph: {_target_: skewd.baselines.graph_peers.EmptyGraph}
  fewer_values: {_target_: skewd.baselines.fewer_values.FewerValues}
  flop: {_target_: skewd.baselines.graph_peers.Flop, penalty: 2.0, restarts: 20}
  linear_pc: {_target_: skewd.baselines.graph_peers.LinearPc, alpha: 0.01}
  short_fits:
    _target_: skewd.methods.short_fits.ShortFits
    solver: {_target_: skewd.Solver}
  skewd_search: {_target_: skewd.methods.skewd_search.SkewDSearch, least_gain: 0.002}
  skewd_search_alone: {_target_: skewd.methods.skewd_search.SkewDSearch, ablation: false}
  skewd_search_unlinked: {_target_: skewd.methods.skewd_search.SkewDSearchUnlinked, least_gain: 0.002}
dataset:
  folder: {_target_: skewd.datasets.folder.load_folder, path: null}
  real_graphs: {_target_: skewd.datasets.real_graphs.load_real_graphs, names: null}
  real_pairs: {_target_: skewd.datasets.real_pairs.load_real_pairs}
  skew_noise:
    _target_: skewd.datasets.skew_noise.skew_noise_classes
    seed: 752
    n: 1000
    pairs: 100
    noise: null
    skewness: null
    mechanisms: [ANs, LSs]
    classes: null
  suite_wide: {_target_: skewd.datasets.graph_suite.wide_graph_suite, seed: 2027, graphs: 10, d: null}
experiment:
  bayes_penalties:
    dataset: [skew_noise, benchmarks]
    method: [bayes_penalties]
  carefl:
    dataset: [skew_noise, benchmarks]
    method: [carefl_runner, carefl]
  fewer_values:
    dataset: [tuebingen]
    method: [fewer_values]
  real_graphs:
    dataset: [real_graphs]
    method: [skewd_search_alone, flop, direct_lingam, linear_pc, empty_graph]
  real_pairs:
    dataset: [real_pairs]
    method: [skewd_auto, skewd, loci, roche, qccd, grci, cam, resit, igci, carefl, fewer_values]
  short_fits:
    dataset: [er6, er10]
    method: [short_fits]
  suite_wide:
    dataset: [suite_wide]
    method: [skewd_search_alone]
