mksample = executable('mksample', 'support/mksample.c', 'support/samples.c',
	dependencies: library_dep,
	build_by_default: false,
)

# The long tests run as samples, and in full in the suite "whole".
add_test_setup('samples', is_default: true, exclude_suites: 'whole')
environment = environment()
environment.set('DDCTOOL_SELF_CHECK', '1')
environment.set('PAGES', meson.project_build_root() / 'man')
environment.prepend('PATH', meson.project_build_root(), meson.current_build_dir())
if meson.is_cross_build()
	environment.prepend('PATH', meson.project_build_root() / 'wrappers')
endif

samples = environment
samples.set('UNITS', '60')
samples.set('EVERY', '40')
samples.set('SAMPLE', '11')
environment.set('STALLS', '5')

edits = static_library('edits', 'support/edits.c',
	c_args: '-DEDIT_OPTIONS="@0@"'.format(meson.current_source_dir() / 'support/edit_options.txt'),
	dependencies: library_dep,
	build_by_default: false,
)

check = dependency('check', required: get_option('tests'))
if check.found()
	unit = static_library('unit', 'unit/unit.c', 'support/samples.c', 'support/judging.c',
		link_with: edits,
		dependencies: [library_dep, check],
		build_by_default: false,
	)
	foreach name : ['sim', 'read', 'write', 'ddc1', 'forms', 'edit', 'properties', 'deflection',
		'stv0502', 'corpus', 'pairing', 'evidence', 'anonymous', 'watch', 'parameter', 'keys'] + (sqlite.found() ? ['ledger'] : [])
		program = executable('test_' + name, 'unit/test_' + name + '.c',
			link_with: unit,
			dependencies: [library_dep, check],
			build_by_default: false,
		)
		test(name, program, suite: 'unit', protocol: 'tap', timeout: 900, env: samples)
		if name in ['ddc1', 'forms']
			test('whole-' + name, program, suite: 'whole', protocol: 'tap', timeout: 900, env: environment)
		endif
	endforeach
	# Debian 12 does not have it, so CI runs this test in the Debian 13 tree.
	display_info = dependency('libdisplay-info', version: '>=0.2', required: false)
	if display_info.found()
		program = executable('test_desktop', 'unit/test_desktop.c',
			link_with: unit,
			dependencies: [library_dep, check, display_info],
			build_by_default: false,
		)
		test('desktop', program, suite: 'unit', protocol: 'tap', timeout: 900)
	endif
endif

foreach name : ['usage', 'donors', 'read', 'write', 'pins', 'supply', 'fuse', 'stv0502', 'files', 'tda9102', 'manual',
	'assumptions', 'lists', 'timings', 'ports', 'images', 'edits', 'yaml', 'capabilities', 'flaws', 'repair', 'diagnose', 'evidence', 'link', 'references',
	'log', 'endings', 'probe', 'arguments', 'helpers', 'requests', 'advice']
	test(name, find_program('cli' / name + '.sh'), suite: 'cli', protocol: 'tap', timeout: 900,
		env: samples, depends: [ddctool, mksample] + pages)
	if name in ['pins']
		test('whole-' + name, find_program('cli' / name + '.sh'), suite: 'whole', protocol: 'tap',
			timeout: 900, env: environment, depends: [ddctool, mksample])
	endif
endforeach

foreach name : ['edits', 'diagnoses'] + (sqlite.found() ? ['stations'] : [])
	test('transcripts-' + name, find_program('cli/transcripts.py'), args: name, suite: 'cli', protocol: 'tap',
		timeout: 900, env: environment, depends: ddctool)
endforeach
walks = executable('walks', 'walks/main.c', 'walks/machines.c', 'walks/monitors.c', 'walks/edit_rules.c',
	'walks/diagnosis_rules.c', 'support/judging.c',
	link_with: edits,
	dependencies: library_dep,
	build_by_default: false,
)
monitors = []
foreach name : ['crt', 'headset', 'panel', 'projector', 'tiled-displayid1', 'tiled-displayid2', 'tv']
	monitors += files('samples' / name + '.hex')
endforeach
foreach kind, seeds : { 'edits': '8', 'diagnoses': '16' }
	test('walks-' + kind, walks, args: [kind, seeds, monitors], suite: 'unit', protocol: 'tap',
		timeout: 900, priority: 1, env: environment)
endforeach
if not meson.is_cross_build()
	test('compare', find_program('compare/test.sh'), suite: 'cli', protocol: 'tap', timeout: 300,
		env: environment, depends: [ddctool, walks])
endif
if sqlite.found()
	test('walks-stations', find_program('walks/stations.py'), args: '8', suite: 'unit', protocol: 'tap',
		timeout: 900, priority: 1, env: environment, depends: ddctool)
endif
test('circuit', find_program('circuit/states.sh'), suite: 'circuit', protocol: 'tap', timeout: 300)

if not meson.is_cross_build()
	player = executable('player', 'recordings/player.c', dependencies: library_dep, build_by_default: false)
	test('recordings', find_program('recordings/recordings.py'), args: player, suite: 'unit',
		protocol: 'tap', timeout: 900)
	test('adapter', find_program('recordings/adapter.sh'), suite: 'cli', protocol: 'tap', env: environment, depends: ddctool)
endif

# Where long has 32 bits, the C library has other names for some of these calls.
if not meson.is_cross_build() and meson.get_compiler('c').sizeof('long') == 8
	wrapped = []
	foreach name : ['main', 'geteuid', 'uname', 'access', 'execl', 'posix_spawn', 'posix_spawnp',
		'posix_spawn_file_actions_adddup2', 'clock_gettime', 'clock_nanosleep', 'poll', 'write', 'socket', 'bind']
		wrapped += '-Wl,--wrap=' + name
	endforeach
	on_machine = executable('on_machine', 'machine/buses.c', 'machine/files.c', 'machine/kernel.c',
		'machine/process.c', 'machine/time.c',
		objects: ddctool.extract_all_objects(recursive: false),
		link_args: wrapped,
		dependencies: library_dep,
		build_by_default: false,
	)
	foreach name : ['override', 'boots', 'connectors', 'drivers', 'gather']
		test(name, find_program('machine' / name + '.sh'), suite: 'machine', protocol: 'tap', timeout: 600,
			env: environment, depends: [on_machine, mksample])
	endforeach
endif

views = executable('views', 'guest/views.c', dependencies: library_dep, build_by_default: false)
campaign = executable('campaign', 'campaign/campaign.c', 'campaign/trial.c', 'support/samples.c',
	c_args: '-DWITH_LEDGER=@0@'.format(sqlite.found().to_int()),
	dependencies: library_dep,
	build_by_default: false,
)
foreach name : ['matrix', 'kills', 'streams', 'miswired', 'miswired_kills']
	set_variable(name, executable(name, 'campaign' / name + '.c', 'support/samples.c',
		dependencies: library_dep,
		build_by_default: false,
	))
endforeach
repairs = executable('repairs', 'bench/repairs.c', dependencies: library_dep, build_by_default: false)
guesses = executable('guesses', 'bench/guesses.c', 'support/samples.c', dependencies: library_dep,
	build_by_default: false)
yamls = executable('yamls', 'bench/yamls.c', dependencies: library_dep, build_by_default: false)
anonymity = executable('anonymity', 'bench/anonymity.c', dependencies: library_dep, build_by_default: false)

# Each has its program, the arguments for the suite "whole", and those for a sample if it has one.
long_tests = {
	'campaign': [campaign, [], ['499']],
	'matrix': [matrix, [], ['499']],
	'kills': [kills, ['499']],
	'streams': [streams, [], ['37']],
	'miswired': [miswired, [], ['7']],
	'miswired-kills': [miswired_kills, [], ['37']],
	'repairs': [repairs, ['200'], ['40']],
	'guesses': [guesses, ['4'], ['1']],
	'yamls': [yamls, ['1'], ['8']],
	'anonymity': [anonymity, ['1'], ['6']],
	'corpus': [find_program('cli/corpus.sh'), [], []],
	'judge': [find_program('cli/judge.py'), ['8'], ['160']],
	'combinations': [find_program('bench/combinations.py'), ['3000'], ['600']],
	'values': [find_program('cli/values.py'), ['4'], ['40']],
	'healthy': [find_program('cli/healthy.py'), ['1'], ['17']],
	'recipes': [find_program('cli/recipes.py'), ['1'], []],
	'effects': [find_program('cli/effects.py'), ['8'], ['160']],
}
if sqlite.found()
	test('board', find_program('cli/board.sh'), suite: 'cli', protocol: 'tap', timeout: 600, env: environment,
		depends: ddctool)
endif
foreach database, feature : { 'sqlite': sqlite, 'postgresql': libpq }
	if feature.found()
		foreach name : ['station', 'line', 'records', 'protection', 'jobs', 'gates']
			is_long = database == 'postgresql' and name != 'jobs'
			test(name + '-' + database, find_program('cli' / name + '.sh'), args: database,
				suite: is_long ? 'whole' : 'cli',
				protocol: 'tap', timeout: 1800, priority: 1, env: environment, depends: [ddctool, mksample])
		endforeach
		long_tests += { 'crash-' + database: [find_program('cli/crash.sh'), [database], [database]] }
	endif
endforeach
if sqlite.found()
	long_tests += { 'cables': [find_program('cli/cables.py'), ['12'], ['2']] }
	long_tests += { 'shifts': [find_program('cli/shifts.py'), ['24'], ['1']] }
endif
if libpq.found()
	long_tests += { 'outage': [find_program('cli/outage.sh'), []] }
endif
foreach name, long : long_tests
	if long.length() == 3
		test(name, long[0], args: long[2], suite: 'sample', protocol: 'tap', timeout: 1800, env: samples,
			priority: 1, depends: [ddctool, mksample, views])
	endif
	test('whole-' + name, long[0], args: long[1], suite: 'whole', protocol: 'tap', timeout: 3000,
		env: environment, depends: [ddctool, mksample, views])
endforeach

executable('bridge', 'guest/bridge/usb.c', 'guest/bridge/wire.c', 'guest/bridge/cp2112.c',
	'guest/bridge/mcp2221.c', 'guest/bridge/ft260.c', 'guest/bridge/tiny_usb.c',
	include_directories: '../src',
	build_by_default: false,
)

if get_option('fuzz')
	executable('fuzz_load', 'fuzz/fuzz_load.c', link_with: edits, dependencies: library_dep,
		link_args: '-fsanitize=fuzzer')
	executable('fuzz_evidence', 'fuzz/fuzz_evidence.c', 'support/judging.c', dependencies: library_dep,
		link_args: '-fsanitize=fuzzer')
endif
