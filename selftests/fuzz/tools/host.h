/* SPDX-License-Identifier: GPL-2.0 */
/* What a tool sees of the machine. The Makefile leads its calls to the host_ functions. */
#ifndef TE_FUZZ_HOST_H
#define TE_FUZZ_HOST_H

#include <dirent.h>
#include <ifaddrs.h>
#include <stdio.h>
#include <time.h>

/* The interfaces are te0 and eth0 to eth3. Only eth0 has an address, 10.0.0.1/24. */
#define HOST_TE0 1

struct host_output {
	char *out, *err;
	size_t out_size, err_size;
};

/* Until host_end(), standard input and every file hold @text, and the output is kept. */
void host_begin(const void *text, size_t size, struct host_output *output);
void host_end(void);
void host_output_free(struct host_output *output);

FILE *host_fopen(const char *path, const char *mode);
int host_open(const char *path, int flags, ...);
DIR *host_opendir(const char *path);
int host_setns(int fd, int type);
int host_ioctl(int fd, unsigned long request, ...);
int host_nanosleep(const struct timespec *time, struct timespec *left);
int host_getifaddrs(struct ifaddrs **all);
void host_freeifaddrs(struct ifaddrs *all);

#endif
