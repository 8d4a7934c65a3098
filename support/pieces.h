/* How the C of a native program says where it may be cut, to be compiled in pieces side by side.
 *
 * Each mark is a line that starts a piece. What comes before the first belongs to every piece. The
 * marks are comments, so the text is also one C file as it stands. */
#ifndef SUPPORT_PIECES_H
#define SUPPORT_PIECES_H

/* The marks count only in a text that starts with this. */
#define PIECES_BANNER "/* Written by the TyCO compiler. tyco-compile(1) says how to build it. */\n"

#define PIECE_MARK "\n/* ---- A piece"
#define PIECE_MARK_HOT PIECE_MARK " ---- */\n\n"
#define PIECE_MARK_COLD PIECE_MARK " that seldom runs ---- */\n\n"

#endif
