# The functions that users call: one for each kind of data.

# The other columns from which the program can work out an se.
uncertainty_roles <- c(
  "margin", "lower", "upper", "sd", "variance", "sample_size", "rse",
  "events", "trials", "observed", "expected"
)

# A result must come back as JSON, and is saved or drawn afterwards.
output_flags <- c("format", "out", "plot", "detach")

memory_flags <- c(
  output_flags, "name", "estimate", "score", "count", "sheet", "header_row",
  "no_header", "delimiter", "decimal", "encoding", "fill_down", "keep_totals"
)

# The argument n is spelled out, since R would otherwise take it for `names`.
rank_intervals <- function(estimates = NULL, se = NULL, names = NULL,
                           method = "stepdown", ..., alpha = 0.05,
                           descending = FALSE, data = NULL, covariance = NULL,
                           by = NULL, n = NULL) {
  if (is_string(estimates) && is.null(data)) {
    return(rank_file(
      estimates, ...,
      se = se, name = names, method = method, alpha = alpha,
      descending = descending, covariance = covariance, by = by, n = n
    ))
  }
  options <- options_of(
    ...,
    method = method, alpha = alpha, descending = descending, n = n,
    reserved = memory_flags
  )
  if (NCOL(se) > 1 && is.null(covariance)) {
    covariance <- se
    se <- NULL
  }
  if (is.data.frame(estimates)) {
    data <- estimates
    estimates <- NULL
  } else if (is_model(estimates)) {
    if (is.null(covariance)) {
      options$df <- options[["df"]] %||% residual_df(estimates)
      covariance <- stats::vcov(estimates)
    }
    estimates <- stats::coef(estimates)
  }
  is_column <- base::names(options) %in% uncertainty_roles
  given <- c(list(estimate = estimates, se = se), options[is_column])
  implied <- c(covariance, n, options[["sigma"]])
  given <- with_usual_columns(given, data, needs_se = is.null(implied))
  table <- gather(c(given, list(name = names, by = by)), data, "name")
  submit_estimates(table, covariance, options[!is_column])
}

is_model <- function(x) !is.atomic(x) && is.object(x)

# The degrees of freedom of a model whose residual variance is estimated.
residual_df <- function(model) {
  if (!inherits(model, "lm")) return(NULL)
  estimated <- "^(gaussian|Gamma|inverse.gaussian|quasi)"
  if (grepl(estimated, stats::family(model)$family)) stats::df.residual(model)
}

with_usual_columns <- function(given, data, needs_se) {
  stated <- names(Filter(Negate(is.null), given))
  if (!any(c("estimate", "events", "observed") %in% stated)) {
    if (is.null(data)) refuse("`estimates` is missing")
    given$estimate <- "estimate"
  }
  if (needs_se && all(stated == "estimate")) {
    if (is.null(data)) refuse("give `se` or `covariance`")
    given$se <- "se"
  }
  given
}

submit_estimates <- function(table, covariance, options) {
  if (is.null(covariance)) {
    table <- name_rows(table)
  } else {
    table <- with_covariance(table, covariance)
  }
  if ("(Intercept)" %in% table$columns$name) {
    warn(paste(
      "the intercept is ranked with the other coefficients; to rank the levels",
      "of a factor, fit the model without one, as in y ~ 0 + f"
    ))
  }
  submit_table(table, "estimates", options)
}

rank_scores <- function(scores, names = NULL, item = NULL, cluster = NULL, ...,
                        data = NULL, wide = NULL, by = NULL) {
  options <- options_of(..., reserved = memory_flags)
  given <- list(name = names, item = item, cluster = cluster, by = by)
  if (!is.null(wide)) {
    given <- lengthen(scores, wide, given)
    data <- NULL
  } else if (is.data.frame(scores) && "score" %in% colnames(scores)) {
    given <- c(list(score = "score"), given)
    data <- scores
  } else if (NCOL(scores) > 1) {
    refuse(
      "`scores` has several columns: name them and give the frame as `data`, ",
      "or give `wide = \"units-in-rows\"` or `wide = \"units-in-columns\"`"
    )
  } else {
    given <- c(list(score = scores), given)
  }
  table <- gather(given, data, c("name", "item", "cluster"))
  if (is.null(table$columns$name)) refuse("give `names`, one for each score")
  submit_table(table, "scores", options)
}

rank_matches <- function(first, second = NULL, winner = NULL, ...,
                         first_score = NULL, second_score = NULL,
                         cluster = NULL, elo = FALSE, data = NULL, by = NULL) {
  options <- options_of(..., elo = elo, reserved = memory_flags)
  if (is.data.frame(first)) {
    data <- first
    first <- "first"
  }
  scores <- c("first_score", "second_score")
  outcome <- if (is.null(winner) && is.null(first_score)) {
    if ("winner" %in% names(data)) "winner" else scores
  }
  given <- list(
    first = first, second = second, winner = winner, first_score = first_score,
    second_score = second_score, cluster = cluster, by = by
  )
  table <- gather(given, data, c("second", "cluster", outcome))
  roles <- names(table$columns)
  if (!"second" %in% roles) refuse("give `second`, the other side")
  if (!"winner" %in% roles && !all(scores %in% roles)) {
    refuse("give `winner`, or `first_score` and `second_score`")
  }
  submit_table(table, "matches", options)
}

rank_counts <- function(counts, names = NULL, ..., data = NULL, by = NULL) {
  options <- options_of(..., reserved = memory_flags)
  if (is.data.frame(counts)) {
    data <- counts
    counts <- "count"
  }
  table <- gather(list(count = counts, name = names, by = by), data, "name")
  submit_table(name_rows(table), "counts", options)
}

rank_file <- function(file, ...) {
  options <- options_of(..., reserved = output_flags)
  if (identical(options[["data"]] %||% "estimates", "estimates")) {
    options$method <- options[["method"]] %||% "stepdown"
  }
  if (!is_string(options[["covariance"]] %||% "")) {
    refuse("the `covariance` of a file must be a file too")
  }
  as_result(submit(path_of(file), options))
}

# The program would take "-" for its standard input.
path_of <- function(file) {
  if (!is_string(file) || !nzchar(file)) refuse("`file` must be one path")
  if (identical(file, "-")) "./-" else path.expand(file)
}

submit_table <- function(table, kind, options) {
  spelled <- spell_table(table)
  for (name in c("only", "highlight")) {
    if (!is.null(options[[name]])) {
      options[[name]] <- guard(as_labels(options[[name]]), spelled$tagged)
    }
  }
  if (!is.null(table$covariance)) {
    options$covariance <- tempfile("rankspan-covariance")
    on.exit(unlink(options$covariance))
    write_utf8(spell_covariance(table, spelled$tagged), options$covariance)
  }
  options <- c(options, spelled$flags, data = kind)
  rows <- if (kind %in% c("estimates", "counts")) table
  json <- submit("-", options, spelled$json, spelled$roles)
  as_result(restore(json, spelled$tagged_and_groups), rows)
}

# Runs a job, passes on what the program says, and returns its JSON.
submit <- function(operand, options, input = "", roles = NULL) {
  if (!is.null(options[["only"]]) && length(options[["only"]]) == 0) {
    refuse("`only` is empty")
  }
  # An empty address overrides RANKSPAN_ADDR.
  options$addr <- paste(options[["addr"]], collapse = ",")
  done <- run("submit", operand, c(options, format = "json"), input, roles)
  # These notes say that a value was not used as it was given.
  lost <- grepl("^(group \".*\": )?(left out|a controlled est)", done$notes)
  # Columns in memory were chosen by the caller, who needs no note of them.
  for (note in done$notes[!lost & !grepl(" from `", done$notes)]) message(note)
  warn(c(done$notes[lost], done$warnings))
  done$content
}
