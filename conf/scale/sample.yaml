# A few evenly spaced items of each data set: enough to see that everything runs, not to judge the paper.
name: sample
items: ${sample_items}
max_rows: 1500
