# @package _global_
# skewd run experiment=authors_budget
defaults:
  - override /dataset: skew_noise
  - override /method: authors_budget
  - override /solver: authors

name: authors_budget
question: What does a pair cost at the authors' budgets? A part is timed, and the total extrapolated.
table: budget
items: 1
sample_items: 1
solver:
  generations: ${by_scale:5000,50}
method:
  authors_budget:
    folds: ${by_scale:2,1}
    ecm_iterations: ${by_scale:25,1}
dataset:
  skew_noise:
    mechanisms: [LSs]
    classes: ${by_scale:null,["LSs(-0.455)","LSs(0.985)"]}
