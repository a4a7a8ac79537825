/** Pages for viewers: the player, folders and their posters. */
@NullMarked
package dev.streamfit.proxy.pages;

import org.jspecify.annotations.NullMarked;
