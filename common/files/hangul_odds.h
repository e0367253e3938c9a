/* Whether bytes that are Korean syllables in CP949 were meant so, or are Chinese in GBK.
 *
 * The 2,350 everyday syllables have the same bytes as the commonest Chinese characters from "a" to
 * "san". But each language uses few of those often, and seldom the same ones: 美邦 reads as 쳄곤.
 */
#ifndef COMMON_FILES_HANGUL_ODDS_H
#define COMMON_FILES_HANGUL_ODDS_H

#include <stddef.h>

/* The log-likelihood ratio in bits, of a naive Bayes model: above 0, it speaks for Korean. A
 * character counts once, so a name on many rows weighs no more than on one. */
int hangul_odds(const unsigned char *bytes, size_t size);

#endif
