/** The judge against answers whose right verdict is known. */
@NullMarked
package dev.evalsync.judge.calibration;

import org.jspecify.annotations.NullMarked;
