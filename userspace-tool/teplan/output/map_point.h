/* SPDX-License-Identifier: GPL-2.0 */
/* A point of the plane is a complex number, with y pointing down as in SVG. */
#ifndef TE_MAP_POINT_H
#define TE_MAP_POINT_H

#include <complex.h>
#include <math.h>
#include <stdbool.h>

struct box {
	double left, top, right, bottom;
};

#define BOX_EMPTY ((struct box){ INFINITY, INFINITY, -INFINITY, -INFINITY })

static inline void box_include(struct box *box, double complex point)
{
	*box = (struct box){ fmin(box->left, creal(point)), fmin(box->top, cimag(point)),
			     fmax(box->right, creal(point)), fmax(box->bottom, cimag(point)) };
}

static inline struct box box_around(double complex centre, double width, double height)
{
	return (struct box){ creal(centre) - width / 2, cimag(centre) - height / 2,
			     creal(centre) + width / 2, cimag(centre) + height / 2 };
}

static inline double box_width(struct box box)
{
	return box.right - box.left;
}

static inline double box_height(struct box box)
{
	return box.bottom - box.top;
}

static inline double complex box_centre(struct box box)
{
	return (box.left + box.right) / 2 + (box.top + box.bottom) / 2 * I;
}

static inline bool box_overlaps(struct box a, struct box b)
{
	return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/* A step of length 1. Those of neighbouring indices are far apart, and none repeats. */
static inline double complex point_scatter(int index)
{
	return cexp(index * M_PI * (3 - sqrt(5)) * I);
}

#endif
