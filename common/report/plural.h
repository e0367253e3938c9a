/* "1 box" and "2 boxes". */
#ifndef COMMON_REPORT_PLURAL_H
#define COMMON_REPORT_PLURAL_H

/* The two arguments for "%d %s". */
#define COUNTED(count, one, many) (count), ((count) == 1 ? (one) : (many))

#endif
