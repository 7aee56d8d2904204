# Puts the program's messages in R's words.

# The argument that holds a role's data in memory.
argument_of <- function(role) {
  plural <- c("estimate", "name", "score", "count")
  paste0(role, ifelse(role %in% plural, "s", ""))
}

quoted_pattern <- r"{"(?:[^"\\]|\\.)*"}"

value_pattern <- paste0(
  quoted_pattern, "|'[^']*'|(?:",
  "ordered|bracket|full|tukey|stepdown|distinct|holm|auto|binary|levels|",
  "blocks|lower|upper|scores|matches|counts|units-in-rows|units-in-columns|",
  r"{none|points?|comma|fraction|[A-Z][A-Z:=]*|[\d.]*\d\w*)\b}"
)

# A quoted text is the user's own, so it is matched only to be passed over.
part_pattern <- paste0(
  r"{(?<![\w-])--([a-z][a-z-]*)(?: (}", value_pattern, "))?",
  r"{|(?:\brow (\d+), )?column "([^"]*)"|}", quoted_pattern
)

# For data in memory, `roles` gives the role of each column's label.
reword <- function(messages, roles) {
  if (!is.null(roles)) {
    messages <- sub("; `coordinator inspect`.*", "", untag(messages))
  }
  unparsed <- paste0("^invalid argument (", quoted_pattern, ") for \"(.*?)\".*")
  messages <- sub(unparsed, "\\2 cannot be \\1", messages, perl = TRUE)
  messages <- sub("^([a-z]+-[a-z]+ must)", "--\\1", messages)
  vapply(messages, USE.NAMES = FALSE, FUN.VALUE = "", function(message) {
    at <- gregexpr(part_pattern, message, perl = TRUE)
    parts <- regmatches(message, at)[[1]]
    parts <- regmatches(parts, regexec(part_pattern, parts, perl = TRUE))
    regmatches(message, at) <- list(vapply(parts, word_part, "", roles))
    message
  })
}

word_part <- function(part, roles) {
  part <- stats::setNames(
    as.list(part), c("whole", "flag", "value", "row", "label")
  )
  if (nzchar(part$flag)) {
    name <- chartr("-", "_", part$flag)
    if (!is.null(roles)) name <- argument_of(name)
    if (!nzchar(part$value)) return(paste0("`", name, "`"))
    quote <- if (!grepl("^([0-9.]+$|[\"'])", part$value)) "\""
    return(paste0("`", name, " = ", quote, part$value, quote, "`"))
  }
  if (!part$label %in% names(roles)) return(part$whole)
  at <- if (nzchar(part$row)) paste0("[", part$row, "]")
  paste0("`", argument_of(roles[[part$label]]), at, "`")
}
