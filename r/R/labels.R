# Carries labels through the program unchanged.
#
# The program reads files that people typed. So it trims names, recomposes their
# accents, makes one up for an empty cell, takes "#" for a comment, and joins
# groups that differ in case. In place of such a label it gets a stand-in: a
# likeness between two tags, such as {~7~}. The number is the label's place
# among the tagged ones.

tag_pattern <- r"(\{~(\d+)~\})"

# Leaves only the likenesses in messages.
untag <- function(messages) gsub(tag_pattern, "", messages, perl = TRUE)

# Unicode recomposes no text whose characters are all below U+0300.
needs_tags <- function(labels) {
  grepl(r"(^$|^#|^[\h\v]|[\h\v]$|\{~)", labels, perl = TRUE) |
    grepl("[^\u0001-\u02ff]", labels, perl = TRUE)
}

# Gives stand-ins for those labels that are among the tagged ones.
guard <- function(labels, tagged) {
  at <- match(labels, tagged)
  tags <- sprintf("{~%d~}", seq_along(tagged))
  stand_ins <- paste0(tags, gsub("[\"{]", "?", tagged, perl = TRUE), tags)
  replace(labels, !is.na(at), stand_ins[at[!is.na(at)]])
}

# Puts the labels back in JSON. Its sentences keep the likenesses.
restore <- function(json, tagged) {
  if (length(tagged) == 0) return(json)
  pattern <- paste0(
    "(?<!\\\\)\"", tag_pattern, "[^\"{]*\\{~\\1~\\}\"|", tag_pattern
  )
  # Counting characters would take quadratic time.
  Encoding(json) <- "bytes"
  at <- gregexpr(pattern, json, perl = TRUE, useBytes = TRUE)
  found <- regmatches(json, at)[[1]]
  number <- sub("^\"\\{~(\\d+).*|.*", "\\1", found, perl = TRUE)
  escaped <- gsub("([\"\\\\])", "\\\\\\1", tagged, perl = TRUE)
  for (code in 1:31) {
    escaped <- gsub(intToUtf8(code), sprintf("\\\\u%04x", code), escaped)
  }
  labels <- paste0("\"", escaped[as.integer(number)], "\"")
  Encoding(labels) <- "bytes"
  regmatches(json, at) <- list(ifelse(nzchar(number), labels, ""))
  Encoding(json) <- "UTF-8"
  json
}

as_utf8 <- function(text) {
  # The C locale would spell the bytes of UTF-8 as <e6>.
  if (!l10n_info()[["Latin-1"]] && !l10n_info()[["MBCS"]] && length(text)) {
    Encoding(text)[Encoding(text) == "unknown" & validUTF8(text)] <- "UTF-8"
  }
  enc2utf8(text)
}

as_labels <- function(values) {
  labels <- as.character(values)
  if (is.double(values) && !is.object(values)) {
    # as.character() would write 100000 as 1e+05.
    whole <- which(values == round(values) & abs(values) <= 2^53)
    labels[whole] <- sprintf("%.0f", values[whole])
  }
  labels[is.na(values)] <- NA
  as_utf8(labels)
}
