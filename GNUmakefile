# Lets `make demo`, `make check` and every other target work on a fresh clone, by setting up a
# build in build/ and passing the targets on to it. After ./configure, that Makefile rules instead.

ifneq ($(wildcard Makefile),)
include Makefile
else

MAKEFLAGS += --no-print-directory
goals := $(or $(MAKECMDGOALS),all)

.PHONY: $(goals) forward
$(goals): forward
	@:

forward: build/Makefile
	@$(MAKE) -C build $(goals)

# Once it exists, build/Makefile keeps itself and configure up to date.
build/Makefile: | configure
	mkdir -p build
	cd build && ../configure --quiet

configure:
	./bootstrap

endif
