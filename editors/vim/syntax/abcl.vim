" Syntax colouring for ABCL/ST.
if exists('b:current_syntax')
  finish
endif

" A name may also hold any of - + * / < > = ? & % $ ! and the full stop.
syntax iskeyword @,48-57,_,192-255,33,36-38,42,43,45-47,60-63
" A word starts a form only just after its bracket.
syntax match abclKeyword '(\@1<=\%(and\|assert\|deftype\|goal\|let\|new\|not\|obj\|obj-msg\|or\|out\)\>'
syntax match abclKeyword '(\@1<=\%(part\|print\|progn\|script\|state\|sync2\|the\|union\|wait-for\)\>'
syntax match abclConditional '(\@1<=\%(if\|match\|while\)\>'
syntax match abclStructure '\[\@1<=\%(class\|interface\)\>'
syntax keyword abclBoolean true false
syntax keyword abclBuiltin self
syntax keyword abclType bool int mymsgtype real string
syntax match abclTag ':\k\+'
syntax match abclOperator ':=\>\|\<\%(<==\?\|==\?>\)\>\|@\|\<!'
syntax match abclNumber '\<-\?\d\+\%(\.\d\+\)\?\%([eE][-+]\?\d\+\)\?\>'
syntax match abclEscape '\\.' contained
syntax region abclString start='"' end='"' contains=abclEscape
syntax match abclComment ';.*\|\%^#!.*' contains=@Spell
syntax sync fromstart

highlight default link abclKeyword Keyword
highlight default link abclConditional Conditional
highlight default link abclStructure Structure
highlight default link abclBoolean Boolean
highlight default link abclBuiltin Special
highlight default link abclType Type
highlight default link abclTag Identifier
highlight default link abclOperator Operator
highlight default link abclNumber Number
highlight default link abclEscape SpecialChar
highlight default link abclString String
highlight default link abclComment Comment

let b:current_syntax = 'abcl'
