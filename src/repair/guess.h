/* Makes a result that is not proven safe to try on a screen. */
#pragma once

#include "repair/result.h"

/* Corrects the guessed blocks of @mend. False if one of them keeps a flaw. */
bool guess_make_safe(struct mend *mend, const struct pool *pool);
