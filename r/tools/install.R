# Compiles the program into the package that is being installed. Without Go the
# package still installs, and looks for the program on the PATH.

# In a checkout the Go code is in the folder above. tools/program links to it,
# so that R CMD build copies it into the tarball.
find_source <- function() {
  Find(
    function(root) dir.exists(file.path(root, "cmd", "coordinator")),
    c("..", file.path("tools", "program"))
  )
}

compile <- function(root) {
  name <- paste0("coordinator", if (.Platform$OS.type == "windows") ".exe")
  folder <- file.path(Sys.getenv("R_PACKAGE_DIR"), "bin")
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  Sys.setenv(CGO_ENABLED = "0")
  Sys.unsetenv(c("GOOS", "GOARCH"))
  message("compiling the program coordinator with Go")
  # These are the flags of scripts/build.sh.
  system2("go", shQuote(c(
    "-C", root, "build", "-trimpath", "-ldflags=-s -w",
    "-o", file.path(normalizePath(folder), name), "./cmd/coordinator"
  ))) == 0
}

root <- find_source()
can_compile <- !is.null(root) && nzchar(Sys.which("go"))
if (!can_compile || !compile(root)) {
  found <- Sys.which("coordinator")
  if (nzchar(found)) {
    message("the package will use the program on the PATH, now ", found)
  } else if (can_compile) {
    stop("Go could not build the program, and none is on the PATH")
  } else {
    message(
      "NOTE: rankspan needs the program coordinator. Either install Go 1.26 ",
      "or later\n(https://go.dev/dl) and install the package again, or take ",
      "the program from a\nrelease's archive and put it on the PATH."
    )
  }
}
