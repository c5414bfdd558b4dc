# ddctool fills in each page's OPTIONS, COMMANDS, CAUSES and FIELDS. Where it cannot run, each keeps
# a line that says where else to look.
sources_of_pages = ['ddctool-yaml.5']
foreach name : ['', '-audit', '-chips', '-convert', '-create', '-diagnose', '-diff', '-donors', '-dump-ddc1', '-edit', '-info', '-ledger', '-list',
	'-lock-fuse', '-override', '-probe', '-program', '-read', '-repair', '-stv0502', '-tda9102', '-verify', '-write']
	sources_of_pages += 'ddctool@0@.1'.format(name)
endforeach
pages = []
foreach page : sources_of_pages
	pages += custom_target(page, input: page, output: page, capture: true,
		command: meson.can_run_host_binaries() ? [ddctool, '__manual', '@INPUT@'] : ['cat', '@INPUT@'],
		install: true, install_dir: get_option('mandir') / 'man' + page.split('.')[1])
endforeach
install_man('ddctool-sim.7', 'ddctool-station.7', 'ddctool-job.5')
