" Syntax colouring for Pict.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,39,192-255
syntax keyword pictKeyword and def fun in local new now rec record run type val where with
syntax keyword pictConditional if then else
syntax keyword pictInclude import
syntax keyword pictBoolean true false
syntax keyword pictType Any Bool Char Int String Top Type
syntax match pictOperator '[-!?^#~*%/\\+<>=&@|$]'
syntax match pictDefinition '\%(\<\%(def\|and\)\s\+\)\@20<=\a\k*'
syntax match pictNumber '\~\?\<\d\+'
syntax match pictCharacter /\k\@1<!'\%([^'\\]\|\\\d\+\|\\.\)'/
syntax match pictEscape '\\\%(\d\d\d\|.\)' contained
syntax region pictString start='"' end='"' contains=pictEscape
syntax region pictComment start='{-' end='-}' contains=pictComment,@Spell
syntax match pictComment '\%^#!.*'
syntax sync fromstart

highlight default link pictKeyword Keyword
highlight default link pictConditional Conditional
highlight default link pictInclude Include
highlight default link pictBoolean Boolean
highlight default link pictType Type
highlight default link pictOperator Operator
highlight default link pictDefinition Function
highlight default link pictNumber Number
highlight default link pictCharacter Character
highlight default link pictEscape SpecialChar
highlight default link pictString String
highlight default link pictComment Comment

let b:current_syntax = 'pict'
