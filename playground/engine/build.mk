# Builds libtyco and its glue as WebAssembly, in playground/wasm of the build folder.
# playground/local.mk runs this with GNU make, and gives it `top`, VERSION and SOURCES.

out := playground/wasm
here := $(top)/playground/engine
vpath %.c $(top)

# Side by side, unless the user has said how many at a time.
ifeq ($(filter -j%,$(shell echo "$$MAKEFLAGS") $(MAKEFLAGS)),)
MAKEFLAGS += -j$(shell getconf _NPROCESSORS_ONLN)
endif

# A browser has neither libuv nor nats.c, whatever the build folder has.
optional := machine/system/libuv.c machine/system/sockets.c machine/system/broker%
sources := $(filter-out $(optional),$(filter %.c,$(SOURCES))) \
	$(patsubst $(top)/%,%,$(wildcard $(here)/*.c))
objects := $(sources:%.c=$(out)/%.o)

optimise := -Os
$(out)/machine/run/%.o $(out)/machine/memory/%.o $(out)/machine/process/%.o: optimise := -O2

compile_flags := -std=gnu11 -Wall -Wextra $(WERROR) -fno-strict-aliasing -ffp-contract=off \
	-D_GNU_SOURCE -DPACKAGE_VERSION='"$(VERSION)"' -I. -I$(top)

# The stack has room for the nesting that support/limits.h allows.
link_flags := -Os --no-entry --js-library $(here)/host.js -sMODULARIZE -sEXPORT_ES6 \
	-sENVIRONMENT=web,worker -sDYNAMIC_EXECUTION=0 -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=1GB \
	-sTOTAL_STACK=8MB -sEXPORTED_FUNCTIONS=@$(here)/exports.txt

# Debian's Emscripten keeps its modules here, where only Debian's own Node looks by itself.
export NODE_PATH := $(NODE_PATH):/usr/share/nodejs

$(out)/engine.js: $(objects) $(here)/build.mk $(here)/host.js $(here)/exports.txt
	@echo '  EMCC     $@'
	@emcc $(link_flags) -o $@ $(objects)

$(out)/%.o: %.c
	@echo '  EMCC     $@'
	@mkdir -p $(@D)
	@emcc $(compile_flags) $(optimise) -MMD -MP -c -o $@ $<

.DELETE_ON_ERROR:
-include $(objects:.o=.d)
