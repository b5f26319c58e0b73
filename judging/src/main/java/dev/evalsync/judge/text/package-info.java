/** Text from files, and English as words, names and numbers for the local judge. */
@NullMarked
package dev.evalsync.judge.text;

import org.jspecify.annotations.NullMarked;
