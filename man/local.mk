dist_man_MANS = man/tyco.1 man/tyco-compile.1 man/tyco-machine.1 man/tyco.3 man/tyb.5 man/tyco.7 \
	man/tyco-format.1 man/tyco-lsp.1 man/tyco-library.7 man/tyco-cluster.7 man/tyco-wire.7 \
	man/tyco-simulate.7 man/pict.7 man/abcl.7
