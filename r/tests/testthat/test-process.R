wait_until <- function(condition) {
  deadline <- Sys.time() + 120
  while (!condition()) {
    stopifnot(Sys.time() < deadline)
    Sys.sleep(0.05)
  }
}

# Interrupts another R, and returns what is left in its temporary folder.
interrupt <- function(call, ready, ...) {
  code <- sprintf(
    "tryCatch(%s, interrupt = function(e) cat('left:', dir(tempdir())))", call
  )
  r <- processx::process$new(
    file.path(R.home("bin"), "Rscript"), c("-e", code),
    env = c("current", R_TESTS = "", ...), stdout = "|"
  )
  on.exit(r$kill())
  wait_until(function() ready() || !r$is_alive())
  r$interrupt()
  r$wait(60000)
  r$read_output()
}

with_variable <- function(name, value, code) {
  set <- function(to) do.call(Sys.setenv, stats::setNames(list(to), name))
  old <- Sys.getenv(name)
  on.exit(set(old))
  set(value)
  code
}

test_that("an interrupt stops the program, and leaves nothing", {
  skip_on_os("windows")
  pid <- tempfile()
  wrapper <- tempfile()
  writeLines(c(
    "#!/bin/sh", paste("sleep 1; echo $$ >", shQuote(pid)),
    paste("exec", shQuote(rankspan_program()), "\"$@\"")
  ), wrapper)
  Sys.chmod(wrapper)
  said <- interrupt(
    "rankspan::rank_intervals(1:300, diag(1:300) + 1, draws = 1e6)",
    function() isTRUE(file.size(pid) > 0),
    RANKSPAN_COORDINATOR = wrapper
  )
  expect_identical(trimws(said), "left:")
  expect_false(tools::pskill(as.integer(readLines(pid)), 0))
})

test_that("a call leaves the random numbers alone", {
  set.seed(1)
  before <- .Random.seed
  rank_intervals(trees)
  expect_identical(.Random.seed, before)
})

test_that("a missing program is named", {
  with_variable("RANKSPAN_COORDINATOR", "./absent", {
    expect_error(rank_intervals(trees), "absent", class = "rankspan_error")
  })
})

test_that("only addr sends a job to a cluster, where an interrupt cancels it", {
  worker <- Sys.getenv("RANKSPAN_TEST_WORKER")
  skip_if(worker == "", "RANKSPAN_TEST_WORKER names no program worker")
  server <- processx::process$new(
    rankspan_program(),
    c("serve", "--listen=127.0.0.1:0", "--data-dir", tempfile()),
    stderr = log <- tempfile()
  )
  on.exit(server$kill())
  listening <- function() {
    lines <- readLines(log, warn = FALSE)
    regmatches(lines, regexpr("127[.]0[.]0[.]1:[1-9][0-9]+", lines))[1]
  }
  wait_until(function() !is.na(listening()))
  addr <- listening()
  status <- function() {
    flags <- c("status", "--addr", addr, "--connect-timeout=1m")
    processx::run(rankspan_program(), flags)$stdout
  }

  here <- with_variable("RANKSPAN_ADDR", addr, rank_intervals(trees))
  expect_false(grepl("stepdown", status()))
  interrupt(
    sprintf("rankspan::rank_intervals(1:5, 5:1, addr = '%s')", addr),
    function() grepl("stepdown", status())
  )
  expect_match(status(), "cancel")

  working <- processx::process$new(worker, c("run", "--addr", addr))
  on.exit(working$kill(), add = TRUE)
  expect_identical(rank_intervals(trees, addr = addr), here)
})
