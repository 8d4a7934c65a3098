" Syntax colouring for TyCO.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,39,192-255
syntax keyword tycoKeyword branch def in inaction into let new
syntax keyword tycoConditional if then else
syntax keyword tycoOperator and not or
syntax keyword tycoBoolean true false
syntax keyword tycoBuiltin io
syntax match tycoOperator '[!?|;]'
syntax match tycoDefinition '\<\u\k*\ze\s*[[(]'
syntax match tycoLabel '!\@1<=\a\k*'
syntax match tycoNumber '\<\d\+\%(\.\d\+\)\?\%([eE][-+]\?\d\+\)\?'
syntax match tycoInclude '\<import\ze\s*"\|\%("\s*\)\@<=\<as\>\|\<private\ze\_s\+def\>'
syntax match tycoBadEscape '\\.' contained
syntax match tycoEscape /\\[ntrabfv\\"']/ contained
syntax region tycoString start='"' skip='\\.' end='"' contains=tycoEscape,tycoBadEscape
syntax match tycoComment '--.*\|\%^#!.*' contains=@Spell
syntax sync fromstart

highlight default link tycoKeyword Keyword
highlight default link tycoConditional Conditional
highlight default link tycoOperator Operator
highlight default link tycoBoolean Boolean
highlight default link tycoBuiltin Special
highlight default link tycoDefinition Function
highlight default link tycoLabel Identifier
highlight default link tycoNumber Number
highlight default link tycoInclude Include
highlight default link tycoBadEscape Error
highlight default link tycoEscape SpecialChar
highlight default link tycoString String
highlight default link tycoComment Comment

let b:current_syntax = 'tyco'
