# The playground is no part of `make all`, so nothing else needs Emscripten or Node.

.PHONY: playground playground-engine clean-playground

# The engine has rules of its own, since it has another compiler.
playground-engine: $(BUILT_SOURCES) api/library.c
	@$(SHELL) '$(srcdir)/playground/engine/need-tools'
	@$(MAKE) $(AM_MAKEFLAGS) $(PLAYGROUND_GENERATED)
	@$(MAKE) $(AM_MAKEFLAGS) -f '$(srcdir)/playground/engine/build.mk' top='$(srcdir)' \
	  VERSION='$(VERSION)' WERROR='$(WERROR)' SOURCES='$(PLAYGROUND_FILES)'

PLAYGROUND_GENERATED = lexer/abcl/lexer.c lexer/pict/lexer.c lexer/tyco/lexer.c \
	parser/abcl/parser.c parser/pict/parser.c parser/tyco/parser.c
PLAYGROUND_FILES = $(libmachine_a_SOURCES) $(libcompiler_a_SOURCES) $(libsupport_a_SOURCES) \
	$(libverify_a_SOURCES) $(libapi_a_SOURCES) $(nodist_libapi_a_SOURCES)

playground: playground-engine
	@$(SHELL) '$(srcdir)/playground/engine/make-site' playground/wasm playground/site

clean-playground:
	rm -rf playground/wasm playground/site

EXTRA_DIST += playground/.npmrc playground/build.js playground/engine playground/eslint.config.js \
	playground/package-lock.json playground/package.json playground/src playground/test \
	playground/tour playground/tsconfig.json
