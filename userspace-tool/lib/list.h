/* SPDX-License-Identifier: GPL-2.0 */
/* Arrays that grow. One that is all zeros is empty. Running out of memory ends the program. */
#ifndef TE_LIST_H
#define TE_LIST_H

#include <stddef.h>

#define LIST(type)         \
	struct {           \
		type *at;  \
		int count; \
	}

void *zeroed(size_t count, size_t size);
void *list_grow(void *array, int count, size_t size);

/* Adds an element that is all zeros, and returns it. The others may move. */
#define list_add(list)                                                                   \
	((list)->at = list_grow((list)->at, (list)->count, sizeof(typeof(*(list)->at))), \
	 &(list)->at[(list)->count++])

/* Removes each element that equals @value. The last ones take their places. */
#define list_remove_value(list, value)                                            \
	do {                                                                      \
		for (int place_ = (list)->count; place_--;)                       \
			if ((list)->at[place_] == (value))                        \
				(list)->at[place_] = (list)->at[--(list)->count]; \
	} while (0)

#define list_for_each(item, list)                      \
	for (typeof(*(list)->at) *(item) = (list)->at; \
	     (item) && (item) < (list)->at + (list)->count; (item)++)

#endif
