# docs/install.md says how to build this. It calls meson itself, since Debian's rpmbuild, with which
# it is tested, lacks Fedora's macros for that.
%global debug_package %{nil}

Name:           ddctool
Version:        1.4.0
Release:        1%{?dist}
Summary:        Read, write, edit and repair EDIDs, and diagnose displays
License:        MIT
Source0:        ddctool.tar.gz

BuildRequires:  gcc meson
BuildRequires:  jansson-devel libdrm-devel libgpiod-devel libi2c-devel libxcvt-devel libyaml-devel
BuildRequires:  libpq-devel sqlite-devel
# The databases' libraries are loaded on demand, so rpmbuild does not find them by itself.
Requires:       sqlite-libs >= 3.35
Recommends:     hwdata libpq

%description
ddctool reads, writes, edits and repairs a monitor's EDID, over /dev/i2c-N or
GPIO lines, and says why a screen is dark or lacks a mode. It also runs factory
programming stations with a ledger of serial numbers.

%prep
%setup -q -n ddctool

%build
%set_build_flags
meson setup --prefix=%{_prefix} --buildtype=plain -Db_pie=true \
	-Dtests=disabled -Dsqlite=enabled -Dpostgresql=enabled build
meson compile -C build

%install
meson install -C build --no-rebuild --destdir %{buildroot}
install -m644 README.md %{buildroot}%{_datadir}/doc/ddctool

%files
%license LICENSE
%{_bindir}/ddctool
%{_prefix}/lib/systemd/system/ddctool-station@.service
%{_datadir}/bash-completion/
%{_datadir}/fish/
%{_datadir}/zsh/
%{_datadir}/doc/ddctool/
%{_mandir}/man?/ddctool*
