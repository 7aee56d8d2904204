# Draws a line for each interval, and a dot at the rank of its estimate.

# More units than this are drawn without their names.
most_named <- 60

rank_label <- function(x) {
  end <- if (isTRUE(attr(x, "descending"))) "largest" else "smallest"
  paste("rank (1 is the", end, "estimate)")
}

whole_ticks <- function(limits) {
  ticks <- unique(c(1, round(pretty(limits))))
  ticks[ticks >= 1]
}

# The units from the top of the chart down, with a factor for their panels.
in_panels <- function(x) {
  units <- as.data.frame(x)
  if (nrow(units) == 0) refuse("there are no units to draw")
  groups <- units[["group"]] %||% character(nrow(units))
  units$panel <- factor(groups, unique(groups))
  units[order(units$panel, units$rank), ]
}

plot.rank_intervals <- function(x, main = NULL, xlab = NULL, col = "#1f5fa8",
                                pch = 19, ...) {
  main <- main %||% attr(x, "saved")$claim
  x$colour <- rep_len(col, nrow(x))
  units <- in_panels(x)
  panels <- split(units, units$panel)
  grouped <- !is.null(units[["group"]])
  old <- graphics::par()[c(if (grouped) c("mfrow", "oma"), "mar")]
  on.exit(graphics::par(old))
  if (grouped) {
    layout <- rev(grDevices::n2mfrow(min(length(panels), 6)))
    graphics::par(mfrow = layout, oma = c(0, 0, 2, 0))
  }
  for (units in panels) {
    draw_panel(units, xlab %||% rank_label(x), pch, ...)
    if (grouped) graphics::title(units$group[1], font.main = 1)
    if (!grouped || all(graphics::par("mfg")[1:2] == 1)) {
      graphics::title(main, outer = grouped, cex.main = 0.95)
    }
  }
  x$colour <- NULL
  invisible(x)
}

draw_panel <- function(units, xlab, pch, xlim = c(1, max(units$upper)), ...) {
  size <- nrow(units)
  named <- size <= most_named
  margins <- graphics::par("mai")
  room <- graphics::par("fin") - c(0, margins[1] + margins[3])
  scale <- max(0.2, min(0.9, room[2] / size / graphics::par("csi")))
  widths <- if (named) graphics::strwidth(units$name, "inches", cex = scale)
  margins[2] <- min(max(0, widths) + 0.3, room[1] / 2)
  graphics::par(mai = margins)
  heights <- rev(seq_len(size))
  graphics::plot.default(
    units$rank, heights,
    xlim = xlim, ylim = c(0.5, size + 0.5), xlab = xlab, ylab = "",
    xaxt = "n", yaxt = "n", col = units$colour, pch = if (named) pch else ".",
    ...
  )
  graphics::segments(units$lower, heights, units$upper, col = units$colour)
  graphics::axis(1, whole_ticks(xlim))
  if (named) {
    graphics::axis(
      2, heights, units$name,
      las = 1, tick = FALSE, cex.axis = scale, gap.axis = -1, line = -0.5
    )
  }
}

autoplot_ranks <- function(object, ...) {
  units <- in_panels(object)
  # Names may repeat, so a unit's place on the axis is its number.
  units$place <- factor(seq_len(nrow(units)), rev(seq_len(nrow(units))))
  named <- max(table(units$panel)) <= most_named
  mapping <- function(...) do.call(ggplot2::aes, lapply(c(...), as.name))
  chart <- ggplot2::ggplot(units, mapping(x = "rank", y = "place")) +
    ggplot2::geom_linerange(mapping(xmin = "lower", xmax = "upper"), ...) +
    ggplot2::geom_point(shape = if (named) 19 else ".") +
    ggplot2::scale_x_continuous(breaks = whole_ticks) +
    ggplot2::scale_y_discrete(
      breaks = if (named) ggplot2::waiver(),
      labels = function(places) units$name[as.integer(places)]
    ) +
    ggplot2::labs(
      x = rank_label(object), y = NULL, subtitle = attr(object, "saved")$claim
    )
  if (is.null(units[["group"]])) return(chart)
  chart + ggplot2::facet_wrap("panel", scales = "free")
}
