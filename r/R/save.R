# Has the program write a result in its formats, from the JSON that it kept.

is_whole <- function(x) {
  saved <- attr(x, "saved")
  !is.null(saved) && identical(
    sort(x$name, method = "radix"), sort(saved$names, method = "radix")
  )
}

render <- function(x, options) {
  if (!is_whole(x)) {
    refuse(
      "`x` must be a whole result, with all its rows and their names; ",
      "write.csv() writes any data frame"
    )
  }
  run("render", "-", options, attr(x, "saved")$json)
}

render_ranks <- function(x, format = "table", ...) {
  if (identical(format, "xlsx")) refuse("a workbook needs save_ranks()")
  options <- options_of(..., format = format, reserved = c("out", "plot"))
  render(x, options)$content
}

save_ranks <- function(x, file, format = NULL, ...) {
  options <- options_of(..., reserved = c("out", "plot"))
  path <- path_of(file)
  if (is.null(format) && grepl("[.](svg|png|pdf)$", path, ignore.case = TRUE)) {
    warn(render(x, c(options, plot = path, format = "json"))$notes)
  } else {
    render(x, c(options, out = path, format = format))
  }
  invisible(x)
}

read_ranks <- function(file) {
  as_result(run("render", path_of(file), list(format = "json"))$content)
}
