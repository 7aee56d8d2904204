# Matrices: a covariance, and scores in wide form.

# Counting labels, such as V1 and V2, name no units.
meaningful <- function(labels) {
  counting <- identical(sub("^[VX]", "", labels), paste(seq_along(labels)))
  if (!counting) labels
}

# Names the table's units if need be, and gives it their covariance, in order.
with_covariance <- function(table, covariance) {
  if (length(dim(covariance)) != 2 || nrow(covariance) != ncol(covariance)) {
    refuse("`covariance` must be a square matrix")
  }
  covariance <- as.matrix(covariance)
  rows <- meaningful(rownames(covariance))
  columns <- meaningful(colnames(covariance))
  estimates <- table$columns$estimate
  is_unnamed <- is.null(table$keys %||% table$columns$name)
  in_order <- is_unnamed || is.null(rows %||% columns)
  if (in_order && nrow(covariance) != length(estimates)) {
    refuse(
      "`covariance` has ", nrow(covariance), " rows, and there are ",
      length(estimates), " estimates"
    )
  }
  table <- name_rows(table, rows %||% columns)
  kept <- which(!is.na(estimates))
  if (!is.null(rows) && setequal(rows, columns)) {
    covariance <- covariance[, match(rows, columns), drop = FALSE]
  }
  at <- if (in_order) kept else places_in(rows %||% columns, table, kept)
  covariance <- covariance[at, at, drop = FALSE]
  if (anyNA(as_numbers(covariance, "covariance"))) refuse("`covariance` has NA")
  table$covariance <- covariance
  table
}

# Finds some units among a matrix's labels, by their names or by their keys.
places_in <- function(labels, table, units) {
  if (anyDuplicated(labels)) refuse("`covariance` has a name twice")
  labels <- as_utf8(labels)
  at <- match(table$columns$name[units], labels)
  if (anyNA(at) && !is.null(table$keys)) {
    at <- match(as_utf8(table$keys[units]), labels)
  }
  if (anyNA(at)) {
    refuse(
      "`covariance` has no row for \"", table$columns$name[units][is.na(at)][1],
      "\"; unname() takes it in order"
    )
  }
  at
}

spell_covariance <- function(table, tagged) {
  units <- table$columns$name[!is.na(table$columns$estimate)]
  units <- json_array(guard(units, tagged))
  rows <- paste(apply(table$covariance, 1, json_array), collapse = ",")
  json_object(c(columns = units, index = units, data = paste0("[", rows, "]")))
}

# Turns a matrix of scores, and the labels of its sides, into columns.
lengthen <- function(scores, wide, given) {
  if (!isTRUE(wide %in% c("units-in-rows", "units-in-columns"))) {
    refuse("`wide` must be \"units-in-rows\" or \"units-in-columns\"")
  }
  if (length(dim(scores)) != 2) refuse("with `wide`, `scores` must be a matrix")
  if (is.data.frame(scores)) {
    taken <- Filter(function(x) is_string(x) && x %in% names(scores), given)
    given[names(taken)] <- lapply(taken, function(label) scores[[label]])
    scores <- as.matrix(scores[!names(scores) %in% taken])
  }
  if (wide == "units-in-columns") scores <- t(scores)
  # Labels may repeat, and their columns are still different items.
  items <- if (!anyDuplicated(colnames(scores))) colnames(scores)
  given$name <- given$name %||% rownames(scores) %||% seq_len(nrow(scores))
  given$item <- given$item %||% items %||% seq_len(ncol(scores))
  given <- Filter(function(x) !is.null(x) && !identical(x, "none"), given)
  spread <- function(values, role) {
    side <- if (role == "name") 1 else 2
    like <- seq_len(dim(scores)[side])
    names(like) <- dimnames(scores)[[side]]
    unname(aligned(values, like, argument_of(role))[slice.index(scores, side)])
  }
  c(list(score = as.vector(scores)), Map(spread, given, names(given)))
}
