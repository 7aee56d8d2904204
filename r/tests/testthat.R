library(testthat)
library(rankspan)

test_check("rankspan")
