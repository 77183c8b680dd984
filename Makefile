# `make run` plays and `make test` tests. Each first installs the system packages that it lacks.

BUILD_PACKAGES := gcc libc6-dev pkg-config libasound2-dev libudev-dev
# Loaded when a window opens.
WINDOW_PACKAGES := libx11-6 libx11-xcb1 libxcursor1 libxi6 libxkbcommon0 libxkbcommon-x11-0 libwayland-client0 libvulkan1

TARGET := $(or $(CARGO_TARGET_DIR),target)
PROGRAM := $(TARGET)/release/temblor
HAS_DISPLAY := $(DISPLAY)$(WAYLAND_DISPLAY)$(filter-out Linux FreeBSD OpenBSD NetBSD,$(shell uname -s))
DIST = temblor-$(word 2,$(shell $(PROGRAM) --version))-$(shell rustc --print host-tuple)

.PHONY: run test build dist

# Game options go in ARGS: make run ARGS="-basedir ~/quake +map e1m1"
run: build
ifneq ($(HAS_DISPLAY),)
	@.ci/need $(WINDOW_PACKAGES)
	$(PROGRAM) $(ARGS)
else
	@echo "There is no display, so Temblor plays five seconds without a window and takes a picture."
	$(PROGRAM) shot --frames 360 --size 1280x720 -o screenshot.png $(or $(ARGS),+map start)
	@echo "Wrote screenshot.png"
endif

test:
	@.ci/need $(BUILD_PACKAGES)
	cargo test --workspace --locked

build:
	@.ci/need $(BUILD_PACKAGES)
	cargo build --release --locked

dist: build
	rm -rf dist/$(DIST)
	mkdir -p dist/$(DIST)/bin dist/$(DIST)/share/doc/temblor
	cp $(PROGRAM) dist/$(DIST)/bin/
	cp -R README.md CONTRIBUTING.md LICENSE docs dist/$(DIST)/share/doc/temblor/
	$(PROGRAM) manual dist/$(DIST)/share
	tar -C dist -czf dist/$(DIST).tar.gz $(DIST)
	@echo "Wrote dist/$(DIST).tar.gz"
