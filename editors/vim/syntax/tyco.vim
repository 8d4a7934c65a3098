" Syntax colouring for TyCO.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,39,192-255
" These are matches and not keywords, since any word can be a label or a field.
syntax match tycoKeyword '\<\%(branch\|def\|in\|inaction\|into\|let\|new\)\>\%(\s*:\)\@!'
syntax match tycoConditional '\<\%(if\|then\|else\)\>\%(\s*:\)\@!'
syntax match tycoOperator '\<\%(and\|not\|or\)\>\%(\s*:\)\@!'
syntax match tycoBoolean '\<\%(true\|false\)\>'
syntax match tycoBuiltin '\<\%(io\|_\)\>'
syntax match tycoKeyword '\<type\ze\s\+\k\+\s*[=(]'
syntax match tycoField '\.\l\k*'
syntax match tycoOperator '?\*\|[!?|;]\|=>\|\.\.'
syntax match tycoKeyword '\<fun\ze\s*('
syntax match tycoKeyword '\<spawn\ze\s\+\%(\k\|\.\)\+\s*\[\|\%(\]\s*\)\@<=\<at\>'
syntax match tycoDefinition '\<\u\k*\ze\s*[[(]'
syntax match tycoLabel '!\@1<=\a\k*'
syntax match tycoLabel '#\%(\a\k*\)\?\ze\s*\[\|#\ze{'
syntax match tycoCharacter /\k\@1<!'\%([^'\\]\|\\[ntrabfv\\"']\|\\x\x\x\|\\u{\x\{1,6}}\)'/
syntax match tycoNumber '\<\d\+\%(_\d\+\)*\%(\.\d\+\)\?\%([eE][-+]\?\d\+\)\?'
syntax match tycoNumber '\<0[xX]\x\+\%(_\x\+\)*\|\<0[bB][01]\+\%(_[01]\+\)*'
syntax match tycoInclude '\<import\ze\s*"\|\%("\s*\)\@<=\<as\>\|\<private\ze\_s\+\%(def\|type\)\>'
syntax match tycoBadEscape '\\.' contained
syntax match tycoEscape /\\[ntrabfv\\"']\|\\x\x\x\|\\u{\x\{1,6}}/ contained
syntax cluster tycoCode contains=tycoKeyword,tycoConditional,tycoOperator,tycoBoolean,tycoBuiltin
syntax cluster tycoCode add=tycoField
syntax cluster tycoCode add=tycoDefinition,tycoLabel,tycoCharacter,tycoNumber,tycoString,tycoComment
syntax region tycoBrackets start='(' end=')' contained contains=@tycoCode,tycoBrackets
syntax region tycoHole matchgroup=tycoEscape start='\\(' end=')' contained contains=@tycoCode,tycoBrackets
syntax region tycoString start='"' end='"' contains=tycoEscape,tycoBadEscape,tycoHole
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
highlight default link tycoCharacter Character
highlight default link tycoInclude Include
highlight default link tycoBadEscape Error
highlight default link tycoEscape SpecialChar
highlight default link tycoString String
highlight default link tycoComment Comment

let b:current_syntax = 'tyco'
