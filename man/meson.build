# ddctool fills in each page's OPTIONS and COMMANDS. Where it cannot run, they point to --help.
pages = []
foreach name : ['', '-audit', '-chips', '-convert', '-create', '-diagnose', '-diff', '-donors', '-dump-ddc1', '-edit', '-info', '-ledger', '-list',
	'-lock-fuse', '-override', '-probe', '-program', '-read', '-repair', '-stv0502', '-tda9102', '-verify', '-write']
	page = 'ddctool@0@.1'.format(name)
	pages += custom_target(page, input: page, output: page, capture: true,
		command: meson.can_run_host_binaries() ? [ddctool, '__manual', '@INPUT@'] : ['cat', '@INPUT@'],
		install: true, install_dir: get_option('mandir') / 'man1')
endforeach
install_man('ddctool-sim.7', 'ddctool-job.5', 'ddctool-yaml.5')
