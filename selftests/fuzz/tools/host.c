// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <net/if.h>
#include <netinet/in.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>

#include "host.h"
#include "stubs/check.h"

static const char *const interfaces[] = { [HOST_TE0] = "te0", "eth0", "eth1", "eth2", "eth3" };

static FILE *real_in, *real_out, *real_err;
static const void *file_text;
static size_t file_size;
static unsigned int sleeps;

void host_begin(const void *text, size_t size, struct host_output *output)
{
	real_in = stdin;
	real_out = stdout;
	real_err = stderr;
	file_text = text;
	file_size = size;
	sleeps = 0;
	stdin = host_fopen("-", "r");
	stdout = open_memstream(&output->out, &output->out_size);
	stderr = open_memstream(&output->err, &output->err_size);
	CHECK(stdin && stdout && stderr);
}

void host_end(void)
{
	fclose(stdin);
	fclose(stdout);
	fclose(stderr);
	stdin = real_in;
	stdout = real_out;
	stderr = real_err;
}

void host_output_free(struct host_output *output)
{
	free(output->out);
	free(output->err);
}

FILE *host_fopen(const char *path, const char *mode)
{
	CHECK(*mode == 'r');
	errno = ENOENT;
	return *path ? fmemopen((void *)file_text, file_size, "r") : NULL;
}

/* There are no namespaces, and a name must not lead out of their folder. */
int host_open(const char *path, int flags, ...)
{
	static const char folder[] = "/var/run/netns/";

	(void)flags;
	CHECK(!strncmp(path, folder, strlen(folder)) && !strchr(path + strlen(folder), '/'));
	errno = ENOENT;
	return -1;
}

DIR *host_opendir(const char *path)
{
	CHECK(!strcmp(path, "/var/run/netns"));
	errno = ENOENT;
	return NULL;
}

int host_getifaddrs(struct ifaddrs **all)
{
	static struct sockaddr_in address = { .sin_family = AF_INET }, mask;
	static struct sockaddr link = { .sa_family = AF_PACKET };
	static struct ifaddrs list[] = {
		{ .ifa_next = &list[1], .ifa_name = "eth0", .ifa_addr = &link },
		{ .ifa_name = "eth0:1",
		  .ifa_addr = (struct sockaddr *)&address,
		  .ifa_netmask = (struct sockaddr *)&mask },
	};

	address.sin_addr.s_addr = htonl(0x0a000001);
	mask.sin_addr.s_addr = htonl(0xffffff00);
	*all = list;
	return 0;
}

void host_freeifaddrs(struct ifaddrs *all)
{
	CHECK(all);
}

int host_setns(int fd, int type)
{
	(void)fd;
	(void)type;
	abort();
}

/* A failure ends what would go on for ever. */
int host_nanosleep(const struct timespec *time, struct timespec *left)
{
	CHECK(!left && time->tv_nsec < 1000000000);
	errno = EINVAL;
	return sleeps++ < 2 ? 0 : -1;
}

int host_ioctl(int fd, unsigned long request, ...)
{
	struct ifreq *interface;
	va_list args;

	(void)fd;
	CHECK(request == SIOCGIFINDEX || request == SIOCGIFNAME);
	va_start(args, request);
	interface = va_arg(args, struct ifreq *);
	va_end(args);

	for (int i = HOST_TE0; i < (int)(sizeof(interfaces) / sizeof(*interfaces)); i++) {
		if (request == SIOCGIFNAME ? interface->ifr_ifindex == i :
					     !strcmp(interface->ifr_name, interfaces[i])) {
			interface->ifr_ifindex = i;
			memcpy(interface->ifr_name, interfaces[i], strlen(interfaces[i]) + 1);
			return 0;
		}
	}
	errno = ENODEV;
	return -1;
}
