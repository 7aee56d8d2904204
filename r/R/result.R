# A result: a data frame, with the facts of the program's JSON as attributes.

unit_fields <- list(
  name = "", estimate = 0, se = 0, rank = 0L, lower = 0L, upper = 0L,
  inner_lower = 0L, inner_upper = 0L, top = "", tier = 0L, letters = ""
)

# jsonlite's own simplifying would take the name "NA" for a missing value.
records <- function(objects, fields) {
  pluck <- function(field, type) vapply(objects, `[[`, type, field)
  list2DF(Map(pluck, names(fields), fields), length(objects))
}

joined <- function(parts, field) {
  unlist(lapply(parts, `[[`, field), recursive = FALSE)
}

# Lists each sentence once. One that not all groups share names its group.
sentences <- function(parts, field) {
  each <- lapply(parts, function(part) as.character(part[[field]]))
  all <- unlist(each)
  own <- !all %in% Reduce(intersect, each)
  if (any(own)) {
    groups <- rep(vapply(parts, `[[`, "", "group"), lengths(each))
    all[own] <- paste0(groups[own], ": ", all[own])
  }
  unique(all)
}

# `rows` is the input's table, if that has a row for each unit.
as_result <- function(json, rows = NULL) {
  document <- jsonlite::parse_json(json)
  grouped <- !is.null(document[["groups"]])
  parts <- document[["groups"]] %||% list(document)
  first <- parts[[1]]
  units <- joined(parts, "units")
  present <- names(unit_fields) %in% names(units[[1]])
  frame <- records(units, unit_fields[present])
  skipped <- records(
    joined(c(parts, if (grouped) list(document)), "skipped"),
    list(row = 0L, name = "", reason = "")
  )
  claim <- first$claim
  if (grouped) {
    sizes <- lengths(lapply(parts, `[[`, "units"))
    frame$group <- rep(vapply(parts, `[[`, "", "group"), sizes)
    claim <- paste("Intervals for ranks in each of", length(parts), "groups")
  }
  if (!is.null(rows)) frame <- in_input_order(frame, rows, skipped$row)
  structure(
    frame,
    class = c("rank_intervals", "data.frame"),
    method = first$method, alpha = first$alpha, level = 1 - first$alpha,
    descending = first$descending, scope = first$scope,
    guaranteed = all(vapply(parts, `[[`, NA, "guaranteed")),
    assumptions = sentences(parts, "assumptions"),
    warnings = sentences(parts, "warnings"), notes = sentences(parts, "notes"),
    skipped = skipped,
    saved = list(json = json, claim = claim, names = frame$name)
  )
}

# Finds each unit's row. Within a group the program keeps their order.
in_input_order <- function(frame, table, lost) {
  names <- table$columns$name
  groups <- table$columns$by
  at <- seq_along(names)
  if (!is.null(groups) || nrow(frame) < length(names)) {
    key <- function(name, group) {
      make.unique(paste(match(name, names), match(group, groups)))
    }
    kept <- setdiff(at, lost)
    at <- kept[match(
      key(frame$name, frame[["group"]]), key(names[kept], groups[kept])
    )]
    frame <- frame[order(at), ]
  }
  row.names(frame) <- (table$row_names %||% seq_along(names))[sort(at)]
  frame
}

as.data.frame.rank_intervals <- function(x, ...) {
  attributes(x) <- attributes(x)[c("names", "row.names")]
  class(x) <- "data.frame"
  as.data.frame(x, ...)
}

# Some rows of a result are still intervals at its level. Some columns are not.
`[.rank_intervals` <- function(x, ...) {
  part <- NextMethod()
  if (!is.data.frame(part)) return(part)
  if (!all(c("name", "rank", "lower", "upper") %in% names(part))) {
    return(as.data.frame(part))
  }
  facts <- setdiff(names(attributes(x)), c("names", "row.names"))
  attributes(part)[facts] <- attributes(x)[facts]
  part
}

# The facts of the first result do not hold for the others.
rbind_ranks <- function(...) {
  plain <- function(x) if (is.data.frame(x)) as.data.frame(x) else x
  do.call(rbind, lapply(list(...), plain))
}

print.rank_intervals <- function(x, ...) {
  most <- 12
  say <- function(name, prefix = "") {
    all <- attr(x, name)
    shown <- paste0(prefix, utils::head(all, most), recycle0 = TRUE)
    more <- sprintf("%d more in attr(x, \"%s\")", length(all) - most, name)
    writeLines(strwrap(
      c(gsub("[[:cntrl:]]", " ", shown), more[length(all) > most]),
      width = getOption("width"), exdent = 2
    ))
  }
  writeLines(c(attr(x, "saved")$claim, ""))
  frame <- as.data.frame(x)
  inner <- c(x[["inner_lower"]], x[["inner_upper"]])
  if (identical(inner, c(x$lower, x$upper))) {
    frame[c("inner_lower", "inner_upper")] <- NULL
  }
  print(frame, ...)
  writeLines("")
  say("warnings", "Warning: ")
  say("notes")
  invisible(x)
}

knit_ranks <- function(x, ...) {
  if (!is_whole(x) || !all(names(x) %in% c(names(unit_fields), "group"))) {
    return(knitr::normal_print(x))
  }
  knitr::asis_output(paste0("\n", render_ranks(x, "markdown"), "\n"))
}
