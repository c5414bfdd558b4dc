data = get_option('datadir')
install_data('ddctool.bash', rename: 'ddctool', install_dir: data / 'bash-completion/completions')
install_data('_ddctool', install_dir: data / 'zsh/site-functions')
install_data('ddctool.fish', install_dir: data / 'fish/vendor_completions.d')
