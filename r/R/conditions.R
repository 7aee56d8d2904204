# What the package signals. Callers can catch each by its class.

fail <- function(..., class = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "rankspan_error")))
}

refuse <- function(...) fail(..., class = "rankspan_input_error")

warn <- function(messages) {
  for (message in messages) {
    warning(warningCondition(message, class = "rankspan_warning"))
  }
}

`%||%` <- function(x, otherwise) if (is.null(x)) otherwise else x
