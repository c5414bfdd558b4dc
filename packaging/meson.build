configure_file(input: 'ddctool-station@.service.in', output: 'ddctool-station@.service',
	configuration: { 'bindir': get_option('prefix') / get_option('bindir') },
	install_dir: 'lib/systemd/system',
)

install_data('60-ddctool.rules', install_dir: get_option('datadir') / 'doc/ddctool/examples')
