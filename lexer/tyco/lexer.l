/* The scanner of Core-TyCO. It reads the classes of the source's characters, which
 * lexer/characters.h explains, from one buffer, so a token of any length is read once. */

%top{
#include "lexer/tyco/tokens.h"
}

%option reentrant prefix="tyco_lexer_" extra-type="struct scan *"
%option 8bit never-interactive nodefault warn
%option noyywrap noinput nounput nounistd noyyalloc noyyrealloc noyyfree

%{
#include "lexer/scanner.h"
#include "lexer/tyco/literals.h"
%}

LETTER   [A-Za-z\x80]
FOLLOWER [0-9_'A-Za-z\x80]
CURLY    \x81
OTHER    [\x82\x83]
TEXT     ([^"\\]|\\[^(])*

/* The rest of a string, after a `\(...)`. */
%x RESUMED

%%

[ \t\n\f\v]+       ;
"--".*             ;

and                return TYCO_TOKEN_AND;
branch             return TYCO_TOKEN_BRANCH;
def                return TYCO_TOKEN_DEF;
else               return TYCO_TOKEN_ELSE;
false              return TYCO_TOKEN_FALSE;
if                 return TYCO_TOKEN_IF;
in                 return TYCO_TOKEN_IN;
inaction           return TYCO_TOKEN_INACTION;
into               return TYCO_TOKEN_INTO;
let                return TYCO_TOKEN_LET;
new                return TYCO_TOKEN_NEW;
not                return TYCO_TOKEN_NOT;
or                 return TYCO_TOKEN_OR;
then               return TYCO_TOKEN_THEN;
true               return TYCO_TOKEN_TRUE;

"<>"               return TYCO_TOKEN_UNEQUAL;
"<="               return TYCO_TOKEN_LESS_EQUAL;
">="               return TYCO_TOKEN_GREATER_EQUAL;
"=>"               return TYCO_TOKEN_ARROW;
".."               return TYCO_TOKEN_DOTS;
"#"/({LETTER}{FOLLOWER}*)?" "*"[" return '#';
"#"/"{"            return '#';
[-!?|,_+*/%=<>^;.:] return yytext[0];
[(\[{]             return scan_open(yyextra);
[)\]}]             {
                       if (tyco_scan_leaves_hole(yyextra))
                           BEGIN(RESUMED);
                       return scan_close(yyextra);
                   }

{LETTER}{FOLLOWER}* return scan_name(yyextra);
[0-9]+(_[0-9]+)*   return tyco_scan_integer(yyextra, 10);
0[xX][0-9A-Fa-f]+(_[0-9A-Fa-f]+)* return tyco_scan_integer(yyextra, 16);
0[bB][01]+(_[01]+)* return tyco_scan_integer(yyextra, 2);
[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)? return scan_real(yyextra);
'([^'\\\n]|\\.)*'  return tyco_scan_character(yyextra);
\"{TEXT}\"         return tyco_scan_string(yyextra, true);
\"{TEXT}\\\(       return tyco_scan_piece(yyextra, true);

<RESUMED>{TEXT}\"   BEGIN(INITIAL); return tyco_scan_string(yyextra, false);
<RESUMED>{TEXT}\\\( BEGIN(INITIAL); return tyco_scan_piece(yyextra, false);

    /* The rest are mistakes. A comment in another style is still skipped as one. */

"//".*             |
"#"([^\[{ \nA-Za-z\x80].*)? |
"#"" "+([^\[ \nA-Za-z\x80].*)? |
"#"" "+{LETTER}.*  scan_fault(yyextra, "a comment starts with '--'");
"#"{LETTER}{FOLLOWER}* {
                       return scan_fault(yyextra, "a variant has its values in brackets, as in "
                                                  "'#none[]'; a comment starts with '--'");
                   }
"/*"([^*]|\*+[^*/])*(\*+\/?)? {
                       scan_fault(yyextra, "a comment starts with '--' and ends with its line");
                   }

"=="|"!="|"&&"|"||"|"->"|":="|"<<"|">>"|">>>"|"..."|"::"|[&~] return TOKEN_FOREIGN;

\"{TEXT}\\?        return tyco_scan_unclosed_string(yyextra, true);
<RESUMED>{TEXT}\\? return tyco_scan_unclosed_string(yyextra, false);
<RESUMED><<EOF>>   scan_advance(yyextra, 0); return tyco_scan_unclosed_string(yyextra, false);
0[bB][01_]*[2-9][0-9_]* return scan_fault(yyextra, "a binary number has only the digits 0 and 1");
[0-9]+(_[0-9]+)+\.[0-9]+ |
[0-9]+\.[0-9]+_[0-9_]* return scan_fault(yyextra, "only an integer may have '_' between its digits");
[0-9]+(_[0-9]+)*_+ return scan_fault(yyextra, "in a number, each '_' goes between two digits");
'([^'\n]*')?       return scan_fault(yyextra, "a string goes in double quotes, as in \"text\"");
_{FOLLOWER}+       return scan_fault(yyextra, "a name starts with a letter; '_' stands alone");
[0-9]+".."         {
                       return scan_fault(yyextra, "'..' makes no range; import \"list\" and write "
                                                  "'Range[from, to]'");
                   }
[0-9]+\.|\.[0-9]+   return scan_fault(yyextra, "a decimal point needs a digit on each side");

{CURLY}+[^\x81"\n]*({CURLY}+|\") |
{CURLY}+           |
{OTHER}+           |
.                  return scan_stray(yyextra);

%%

SCANNER(tyco_scanner, false)
