# Tables with a known graph. Each file has its path in a mirror, its address, and its git blob id.
# In the three archives of the GraN-DAG repository (Lachapelle et al. 2020), folder holds dataN.npy and DAGN.npy.
Sachs (observational): # Sachs et al. 2005
  file:
    path: GraN-DAG/data/sachs.zip
    url: https://raw.githubusercontent.com/kurowasan/GraN-DAG/d86ab59325730d742d67b4a1c964bde5145a9b9c/data/sachs.zip
    blob_id: 071a934b90711b76e67c8fd84235c84486e8f62b
  folder: sachs/continuous
  graphs: 1
Chamber: # Gamella, Peters and Bühlmann's light tunnel (CC BY 4.0), with their ground truth
  file:
    path: Chamber/lt_interventions_standard_v1.zip
    url: https://causalchamber.s3.eu-central-1.amazonaws.com/downloadables/lt_interventions_standard_v1.zip
    blob_id: 41695aab993bac5c501abcd6753e328c868a6d42
  table: lt_interventions_standard_v1/uniform_reference.csv
  effects:
    blue: [current, ir_1, ir_2, ir_3, vis_1, vis_2, vis_3]
    green: [current, ir_1, ir_2, ir_3, vis_1, vis_2, vis_3]
    l_11: [ir_1, vis_1]
    l_12: [ir_1, vis_1]
    l_21: [ir_2, vis_2]
    l_22: [ir_2, vis_2]
    l_31: [ir_3, vis_3]
    l_32: [ir_3, vis_3]
    pol_1: [angle_1, ir_3, vis_3]
    pol_2: [angle_2, ir_3, vis_3]
    red: [current, ir_1, ir_2, ir_3, vis_1, vis_2, vis_3]
SynTReN:
  file:
    path: GraN-DAG/data/syntren_p20.zip
    url: https://raw.githubusercontent.com/kurowasan/GraN-DAG/d86ab59325730d742d67b4a1c964bde5145a9b9c/data/syntren_p20.zip
    blob_id: f10730bbba72c70f48e063139c0ed22d4bb34229
  folder: syntren
  graphs: 10
Dense GP:
  file:
    path: GraN-DAG/data/data_p10_e40_n1000_GP.zip
    url: https://raw.githubusercontent.com/kurowasan/GraN-DAG/d86ab59325730d742d67b4a1c964bde5145a9b9c/data/data_p10_e40_n1000_GP.zip
    blob_id: 5dd75884538214951661ac9cfa535d8e3415d92e
  folder: data_p10_e40_n1000_GP
  graphs: 10
