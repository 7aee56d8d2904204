# Each is a name that the reader of files would change, skip or misread.
awkward <- c(
  "Total", "Source: a survey", "NA", "007", "1e3", "1,5", "", " ", " a", "a",
  "a\u00a0", "A", "# 1", "x\ny", "say \"no\"", "back\\slash", "=1+1", "--top",
  "\u6771\u4eac", "\u0645\u0635\u0631", "\U0001f642", "e\u0301", "\u00e9",
  "\u00c3\u00a9", "{~1~}", "{~", "tie", "null", "Mean", "Grand total",
  "\u2126", "\uf900", " \"a\\b\"\t"
)

trees <- data.frame(
  name = c("Ash", "Beech", "Cedar", "Dogwood", "Elm"),
  estimate = c(3.1, 0.25, 9, 4.5, 2), se = c(0.5, 1, 1.5, 0.25, 0.75)
)

as_csv <- function(frame) {
  file <- tempfile(fileext = ".csv")
  utils::write.csv(frame, file, row.names = FALSE)
  file
}

# Runs the program on a file, with no help from the package.
by_program <- function(frame, ...) {
  flags <- c("submit", as_csv(frame), "--addr=", "--format=json", ...)
  jsonlite::fromJSON(processx::run(rankspan_program(), flags)$stdout)
}

expect_same <- function(result, document) {
  columns <- c("name", "estimate", "se", "rank", "lower", "upper")
  testthat::expect_equal(
    as.list(as.data.frame(result)[columns]), as.list(document$units[columns]),
    tolerance = 0
  )
  for (fact in c("method", "scope", "guaranteed", "assumptions")) {
    testthat::expect_identical(attr(result, fact), document[[fact]])
  }
}
