mksample = executable('mksample', 'support/mksample.c', 'support/samples.c',
	dependencies: library_dep,
	build_by_default: false,
)

# The sanitizers make each case and each process ten times slower, so they get samples.
sampled = get_option('sampled') or get_option('b_sanitize') != 'none'
environment = environment(sampled ? { 'UNITS': '200', 'EVERY': '20', 'STALLS': '17' } : { 'STALLS': '5' })
environment.set('PAGES', meson.project_build_root() / 'man')
environment.prepend('PATH', meson.project_build_root(), meson.current_build_dir())
if meson.is_cross_build()
	environment.prepend('PATH', meson.project_build_root() / 'wrappers')
endif

check = dependency('check', required: get_option('tests'))
if check.found()
	unit = static_library('unit', 'unit/unit.c', 'support/samples.c', 'support/edits.c',
		dependencies: [library_dep, check],
		build_by_default: false,
	)
	foreach name : ['sim', 'read', 'write', 'ddc1', 'forms', 'edit', 'properties', 'deflection',
		'stv0502', 'corpus']
		program = executable('test_' + name, 'unit/test_' + name + '.c',
			link_with: unit,
			dependencies: [library_dep, check],
			build_by_default: false,
		)
		test(name, program, suite: 'unit', protocol: 'tap', timeout: 900)
	endforeach
endif

foreach name : ['usage', 'read', 'write', 'pins', 'fuse', 'stv0502', 'files', 'tda9102', 'manual',
	'assumptions', 'lists', 'images', 'edits', 'yaml', 'capabilities', 'repair', 'corpus']
	test(name, find_program('cli' / name + '.sh'), suite: 'cli', protocol: 'tap', timeout: 900,
		env: environment, depends: [ddctool, mksample] + pages)
endforeach

# A sample. The figures come from running it by hand, with no argument.
test('judge', find_program('cli/judge.py'), args: sampled ? '40' : '8', suite: 'cli', protocol: 'tap', timeout: 1800,
	env: environment, depends: ddctool)

foreach database, feature : { 'sqlite': sqlite, 'postgresql': libpq }
	foreach name : feature.found() ? ['station', 'crash'] : []
		test(name + '-' + database, find_program('cli' / name + '.sh'), args: database,
			suite: 'cli', protocol: 'tap', timeout: 1800, env: environment,
			depends: [ddctool, mksample])
	endforeach
endforeach

if sqlite.found()
	test('cables', find_program('cli/cables.py'), args: sampled ? '4' : '12', suite: 'cli', protocol: 'tap',
		timeout: 900, env: environment, depends: ddctool)
endif

if libpq.found()
	test('outage', find_program('cli/outage.sh'), suite: 'cli', protocol: 'tap', timeout: 1800,
		env: environment, depends: [ddctool, mksample])
endif

campaign = executable('campaign', 'campaign/campaign.c', 'campaign/trial.c', 'support/samples.c',
	c_args: '-DWITH_LEDGER=@0@'.format(sqlite.found().to_int()),
	dependencies: library_dep,
	build_by_default: false,
)
test('campaign', campaign, args: sampled ? ['23'] : [],
	protocol: 'tap', timeout: 3000, is_parallel: false, env: environment, depends: ddctool)

matrix = executable('matrix', 'campaign/matrix.c', 'support/samples.c',
	dependencies: library_dep,
	build_by_default: false,
)
test('matrix', matrix, args: sampled ? ['23'] : [], protocol: 'tap', timeout: 3000)

kills = executable('kills', 'campaign/kills.c', 'support/samples.c',
	dependencies: library_dep,
	build_by_default: false,
)
test('kills', kills, args: sampled ? '1999' : '499', protocol: 'tap', timeout: 3000)

repairs = executable('repairs', 'bench/repairs.c', dependencies: library_dep, build_by_default: false)
test('repairs', repairs, args: sampled ? '100' : '500', protocol: 'tap', timeout: 900)

yamls = executable('yamls', 'bench/yamls.c', dependencies: library_dep, build_by_default: false)
test('yamls', yamls, protocol: 'tap', timeout: 900)

views = executable('views', 'guest/views.c', dependencies: library_dep, build_by_default: false)

executable('bridge', 'guest/bridge/usb.c', 'guest/bridge/wire.c', 'guest/bridge/cp2112.c',
	'guest/bridge/mcp2221.c', 'guest/bridge/ft260.c', 'guest/bridge/tiny_usb.c',
	include_directories: '../src',
	build_by_default: false,
)

if get_option('fuzz')
	executable('fuzz_load', 'fuzz/fuzz_load.c', 'support/edits.c', dependencies: library_dep,
		link_args: '-fsanitize=fuzzer')
endif
