/*
 * A static glibc would load the host's modules for user lookups, such as systemd's or LDAP's, and
 * those need the host's own glibc. So the portable program reads /etc/passwd alone.
 */
#include <nss.h>

__attribute__((constructor)) static void use_passwd_file(void)
{
	__nss_configure_lookup("passwd", "files");
}
