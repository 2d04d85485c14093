# The established benchmarks: the folder data/ of the LOCI repository (Immer et al. 2023), at a fixed commit.
# The archive's own bytes are not stable, so each file inside it is verified against checksums.txt.
url: https://github.com/aleximmer/loci/archive/da61b8cdf95cbbc00fc42d351f89e64410f535f4.tar.gz
root: loci-da61b8cdf95cbbc00fc42d351f89e64410f535f4/data/
benchmarks:
  # Tagasovska et al. 2020
  AN: {format: csv_pairs, path: ANLSMN_pairs/AN/}
  ANs: {format: csv_pairs, path: ANLSMN_pairs/AN-s/}
  LS: {format: csv_pairs, path: ANLSMN_pairs/LS/}
  LSs: {format: csv_pairs, path: ANLSMN_pairs/LS-s/}
  MNU: {format: csv_pairs, path: ANLSMN_pairs/MN-U/}
  # Mooij et al. 2016
  SIM: {format: pairmeta, path: Benchmark_simulated/SIM/}
  SIMc: {format: pairmeta, path: Benchmark_simulated/SIM-c/}
  SIMln: {format: pairmeta, path: Benchmark_simulated/SIM-ln/}
  SIMG: {format: pairmeta, path: Benchmark_simulated/SIM-G/}
  # Pairs 47, 70 and 107 are discrete; the others left out have more than two variables.
  Tue: {format: pairmeta, path: Tuebingen/, skip: [47, 52, 53, 54, 55, 70, 71, 105, 107]}
  # Guyon et al. 2019
  Cha: {format: one_row_per_pair, path: Dataverse_pairs/CE-Cha_}
  Net: {format: one_row_per_pair, path: Dataverse_pairs/CE-Net_}
  Multi: {format: one_row_per_pair, path: Dataverse_pairs/CE-Multi_}
