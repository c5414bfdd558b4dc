project('ddctool', 'c',
	version: '1.4.0',
	license: 'MIT',
	meson_version: '>= 0.61',
	default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64', '-D_TIME_BITS=64', language: 'c')

if get_option('fuzz')
	add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

subdir('src')
if portable
	cli_sources += files('packaging/portable/users.c')
endif
ddctool = executable('ddctool', cli_sources,
	link_args: portable ? ['-static', '-s'] : [],
	c_args: strict + ['-DDDCTOOL_VERSION="@0@"'.format(meson.project_version())],
	dependencies: library_dep,
	install: true,
)

subdir('man')
subdir('completions')
subdir('packaging')
subdir('tests')

install_subdir('docs', strip_directory: true, install_dir: get_option('datadir') / 'doc/ddctool')
