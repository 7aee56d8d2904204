# Finds the program, and runs it.

# The seconds that an interrupted program gets to remove its unfinished files.
grace <- 3

# Of any other flag that is repeated, the program would take the last.
repeatable <- c(
  "only", "highlight", "name", "item", "where", "ignore", "fill_down"
)

rankspan_program <- function() {
  named <- Sys.getenv("RANKSPAN_COORDINATOR")
  if (nzchar(named)) {
    found <- unname(Sys.which(path.expand(named)))
    if (!nzchar(found)) fail("RANKSPAN_COORDINATOR is no program: ", named)
    return(found)
  }
  name <- paste0("coordinator", if (.Platform$OS.type == "windows") ".exe")
  own <- system.file("bin", name, package = "rankspan")
  Find(nzchar, unname(c(own, Sys.which(name)))) %||% fail(
    "found no program coordinator. Either install Go 1.26 or later and ",
    "install the package again, or take the program from a release's archive ",
    "and put it on the PATH, or its path in RANKSPAN_COORDINATOR"
  )
}

# Gathers the flags in a function's dots, but for those that it may not take.
options_of <- function(..., reserved = character()) {
  options <- list(...)
  if (sum(nzchar(names(options))) < length(options)) {
    refuse("every argument in `...` needs a name")
  }
  for (name in intersect(names(options), c(reserved, "help"))) {
    refuse("unused argument `", name, "`")
  }
  options
}

spell_flag <- function(name, value) {
  if (anyNA(value)) refuse("`", name, "` is NA")
  if (length(value) > 1 && !name %in% repeatable) {
    refuse("`", name, "` takes one value")
  }
  if (inherits(value, "difftime")) value <- as.numeric(value, units = "secs")
  if (is.numeric(value)) {
    is_duration <- name %in% c("budget", "connect_timeout")
    value <- sprintf(if (is_duration) "%.9fs" else "%.17g", as.double(value))
  }
  flag <- paste0("--", chartr("_", "-", name), "=")
  value <- as.character(value)
  if (name %in% c("out", "plot", "plot_font", "covariance", "tls_dir")) {
    return(paste0(flag, path.expand(value), recycle0 = TRUE))
  }
  # The program reads UTF-8 whatever the locale, so R must not translate it.
  spelled <- paste0(flag, as_utf8(value), recycle0 = TRUE)
  if (.Platform$OS.type == "unix") Encoding(spelled) <- "unknown"
  spelled
}

command_line <- function(verb, operand, options) {
  flags <- Map(spell_flag, names(options), options)
  c(verb, unlist(flags, use.names = FALSE), "--", operand)
}

# Runs a command. Options are its flags, with underscores for dashes. Returns
# what it wrote, and its warnings and notes in R's words.
run <- function(verb, operand, options, input = "", roles = NULL) {
  arguments <- command_line(verb, operand, options)
  files <- tempfile(c("rankspan-in", "rankspan-out", "rankspan-said"))
  on.exit(unlink(files))
  write_utf8(input, files[1])
  child <- start(arguments, files[1], files[2], files[3])
  on.exit(
    if (child$is_alive()) {
      halt(child)
      abandon(read_utf8(files[3]), options)
    },
    add = TRUE, after = FALSE
  )
  child$wait()
  said <- read_utf8(files[3])
  if (child$get_exit_status() != 0) {
    report_failure(child$get_exit_status(), said, roles)
  }
  lines <- strsplit(said, "\n", fixed = TRUE)[[1]]
  pick <- function(prefix) {
    reword(sub(prefix, "", lines[startsWith(lines, prefix)]), roles)
  }
  list(
    content = read_utf8(files[2]),
    warnings = pick("warning: "), notes = pick("note: ")
  )
}

start <- function(arguments, stdin = NULL, stdout = NULL, stderr = NULL) {
  # processx draws a random name for its child, which must not move the user's
  # own stream.
  seed <- globalenv()$.Random.seed
  on.exit(
    if (is.null(seed)) {
      suppressWarnings(rm(".Random.seed", envir = globalenv()))
    } else {
      list2env(list(.Random.seed = seed), globalenv())
    }
  )
  processx::process$new(
    rankspan_program(), arguments,
    stdin = stdin, stdout = stdout, stderr = stderr, windows_hide_window = TRUE
  )
}

halt <- function(child) {
  on.exit(child$kill())
  child$signal(tools::SIGTERM)
  child$wait(1000 * grace)
}

# Cancels a job on a cluster, unless it was named so as to be resumed.
abandon <- function(said, options) {
  pattern <- "(submitted as job|stored the job as) (\\S+)"
  job <- regmatches(said, regexec(pattern, said))[[1]][3]
  if (!is.na(job) && is.null(options[["job_id"]])) {
    connection <- c("addr", "tls_dir", "tls_server_name", "insecure")
    flags <- c(options[names(options) %in% connection], connect_timeout = grace)
    start(command_line("cancel", job, flags))$wait()
  }
}

report_failure <- function(status, said, roles) {
  start <- regexpr("(?m)^coordinator: \\K", said, perl = TRUE)
  if (start < 0) fail("the program ended with status ", status, "\n", said)
  message <- trimws(sub("\nRun '.*' for usage[.]", "", substring(said, start)))
  message <- sub("^unknown flag: ", "unused argument ", message)
  (if (status == 2) refuse else fail)(reword(message, roles))
}

write_utf8 <- function(text, file) writeBin(charToRaw(text), file)

read_utf8 <- function(file) {
  text <- rawToChar(readBin(file, "raw", file.size(file)))
  iconv(text, "UTF-8", "UTF-8", sub = "byte")
}
