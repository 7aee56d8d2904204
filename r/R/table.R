# Hands data in memory to the program, as JSON with every column named.
#
# A role is what a column is for. It is called as the flag that chooses it. A
# table is a list of `columns` by role, the `labels` that they had in a data
# frame, the first column's `keys`, and the frame's `row_names`.

text_roles <- c("name", "item", "cluster", "first", "second", "winner", "by")

is_string <- function(x) is.character(x) && length(x) == 1

# Gathers the columns. A usual role that is not given takes the data frame's
# column of its own name, if there is one.
gather <- function(given, data, usual) {
  for (role in intersect(usual, names(data))) {
    given[[role]] <- given[[role]] %||% role
  }
  declined <- names(given) %in% c("item", "cluster") &
    vapply(given, identical, NA, "none")
  given <- given[!vapply(given, is.null, NA) & !declined]
  labels <- if (!is.null(data)) Filter(is_string, given)
  for (role in names(labels)) {
    given[[role]] <- column_of(data, labels[[role]], role)
  }
  first <- given[[1]]
  if (!length(first)) refuse("`", argument_of(names(given)[1]), "` is empty")
  row_names <- if (length(labels) && NROW(data) == length(first)) {
    attr(data, "row.names")
  }
  list(
    columns = Map(as_column, given, names(given), list(first)),
    labels = labels,
    keys = if (is.character(row_names)) row_names else names(first),
    row_names = row_names
  )
}

column_of <- function(data, label, role) {
  if (!label %in% names(data)) {
    refuse(
      "the data frame has no column \"", label, "\" for `", argument_of(role),
      "`; name the columns in the arguments, and give the frame as `data`. ",
      "It has ", toString(utils::head(names(data), 20))
    )
  }
  data[[label]]
}

as_column <- function(values, role, like) {
  argument <- argument_of(role)
  if (!is.atomic(values) || NCOL(values) > 1) {
    refuse("`", argument, "` must be a vector, or a column's name in `data`")
  }
  if (role %in% text_roles) {
    labels <- as_labels(aligned(values, like, argument))
    if (role != "winner" && anyNA(labels)) {
      refuse("`", argument, "[", which(is.na(labels))[1], "]` is NA")
    }
    return(labels)
  }
  if (length(values) == 1) values <- rep(unname(values), length(like))
  as_numbers(aligned(values, like, argument), argument)
}

# Orders values as others are, if both have the same names.
aligned <- function(values, like, argument) {
  if (length(values) != length(like)) {
    refuse(
      "`", argument, "` has length ", length(values), ", and needs ",
      length(like)
    )
  }
  keys <- names(like)
  at <- match(keys, names(values))
  if (identical(keys, names(values)) || all(is.na(at))) return(values)
  if (anyNA(at) || anyDuplicated(at)) {
    refuse(
      "`", argument, "` has other names than the data beside it; ",
      "unname() takes it in order"
    )
  }
  values[at]
}

as_numbers <- function(values, argument) {
  if (!is.numeric(values) && !is.logical(values)) {
    kind <- if (is.object(values)) class(values)[1] else typeof(values)
    refuse("`", argument, "` must be numeric, not ", kind)
  }
  infinite <- which(is.infinite(values))
  if (length(infinite)) {
    refuse("`", argument, "[", infinite[1], "]` must be a finite number")
  }
  as.double(values)
}

# Gives unnamed units their keys for names, or their positions.
name_rows <- function(table, otherwise = NULL) {
  size <- length(table$columns[[1]])
  keys <- table$keys %||% otherwise %||% table$row_names %||% seq_len(size)
  table$columns$name <- table$columns$name %||% as_column(keys, "name", keys)
  table
}

json_array <- function(values) {
  if (is.character(values)) {
    return(as.character(jsonlite::toJSON(unname(values), na = "null")))
  }
  # Seventeen digits hold any double.
  digits <- sprintf("%.17g", values)
  digits[is.na(values)] <- "null"
  paste0("[", paste(digits, collapse = ","), "]")
}

json_object <- function(members) {
  paste0("{", paste0("\"", names(members), "\":", members, collapse = ","), "}")
}

# Some roles keep the label of the user's column: a winner may be given by the
# label of its side, and headings say what the groups are.
labels_for <- function(table) {
  roles <- names(table$columns)
  labels <- replace(roles, roles == "by", "group")
  for (role in intersect(c("first", "second", "winner", "by"), roles)) {
    own <- table$labels[[role]] %||% ""
    is_plain <- grepl("^[A-Za-z][\\w.]*( \\w+)*\\z", own, perl = TRUE)
    if (is_plain && !tolower(own) %in% tolower(c(labels, "none"))) {
      labels[roles == role] <- own
    }
  }
  stats::setNames(labels, roles)
}

# Returns the table as JSON, the flags that read it, the role of each column's
# label, and the labels that have stand-ins.
spell_table <- function(table) {
  is_text <- names(table$columns) %in% text_roles
  texts <- unique(unlist(table$columns[is_text], use.names = FALSE))
  tagged <- texts[needs_tags(texts)]
  groups <- union(tagged, table$columns$by)
  columns <- table$columns
  for (role in names(columns)[is_text]) {
    among <- if (role == "by") groups else tagged
    columns[[role]] <- guard(columns[[role]], among)
  }
  labels <- labels_for(table)
  members <- stats::setNames(vapply(columns, json_array, ""), labels)
  list(
    # A text in the first column could pass for a footnote.
    json = json_object(members[order(is_text)]),
    flags = c(as.list(labels), keep_totals = TRUE, encoding = "utf-8"),
    roles = stats::setNames(names(labels), labels),
    tagged = tagged, tagged_and_groups = groups
  )
}
