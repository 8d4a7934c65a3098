;;; tyco.el --- Major modes for TyCO, Pict and ABCL/ST  -*- lexical-binding: t -*-

;; Version: 0.2.0
;; Package-Requires: ((emacs "27.1"))
;; Keywords: languages
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Put this file on your `load-path', and (require 'tyco).  Then M-x eglot
;; starts tyco-lsp in a buffer of any of the three languages.

;;; Code:

(defun tyco--syntax-table (&rest entries)
  "Return a syntax table made of ENTRIES.
They are strings of characters, each followed by their syntax descriptor."
  (let ((table (make-syntax-table)))
    (while entries
      (let ((characters (pop entries))
            (syntax (pop entries)))
        (mapc (lambda (c) (modify-syntax-entry c syntax table)) characters)))
    table))

(defun tyco--keywords (words)
  "Return the rules that colour WORDS as keywords, and the booleans."
  `((,(regexp-opt words 'symbols) . font-lock-keyword-face)
    (,(regexp-opt '("true" "false") 'symbols) . font-lock-constant-face)))

;; A quote can end a name, as in x', so only a pair of them makes a character.
(defconst tyco--propertize-characters
  (syntax-propertize-rules
   ("\\_<\\('\\)\\(?:[^'\\\n]\\|\\\\.[^'\n]*\\)\\('\\)" (1 "\"") (2 "\""))))

;; The backslash that starts an abstraction does not escape its bracket.
(defun tyco--propertize-pict (start end)
  "Mark the characters and the abstractions between START and END."
  (funcall tyco--propertize-characters start end)
  (funcall (syntax-propertize-rules ("\\(\\\\\\)[[(]" (1 "."))) start end))

(defvar tyco-mode-syntax-table
  (tyco--syntax-table "+*/%^=<>|&$" "." "_'" "_" "-" ". 12" "\n" ">"))

(defvar pict-mode-syntax-table
  (tyco--syntax-table "+*/%^=<>|&$" "." "_'" "_" "-" ". 23n" "{" "(}1n" "}" "){4n"))

;; Completion replaces a whole symbol, so a tag's colon is no part of one, nor is a reply's `!'.
(defvar abcl-mode-syntax-table
  (tyco--syntax-table "-+*/<>=?_&%$!." "_" ":" "'" ";" "<" "\n" ">"))

;; These come before the keywords, since any word can be a label or a field.
(defconst tyco--words-in-place
  '(("[#!]\\(\\(?:\\sw\\|\\s_\\)+\\) *\\[" 1 font-lock-builtin-face)
    ("\\(?:\\sw\\|\\s_\\|\\s)\\)\\.\\(\\(?:\\sw\\|\\s_\\)+\\)" 1 'default)
    ("[{,][ \t\n]*\\(\\(?:\\sw\\|\\s_\\)+\\):" 1 'default)
    ("\\_<\\(type\\) +\\(\\(?:\\sw\\|\\s_\\)+\\) *[=(]"
     (1 font-lock-keyword-face) (2 font-lock-type-face))))

;;;###autoload
(define-derived-mode tyco-mode prog-mode "TyCO"
  "Major mode for TyCO."
  (setq-local comment-start "-- ")
  (setq-local syntax-propertize-function tyco--propertize-characters)
  (setq font-lock-defaults
        (list (append tyco--words-in-place
                      (tyco--keywords
                       '("and" "branch" "def" "else" "fun" "if" "import" "in" "inaction" "into"
                         "let" "new" "not" "or" "private" "spawn" "then"))))))

;;;###autoload
(define-derived-mode pict-mode prog-mode "Pict"
  "Major mode for Pict."
  (setq-local comment-start "{- ")
  (setq-local comment-end " -}")
  (setq-local syntax-propertize-function #'tyco--propertize-pict)
  (setq font-lock-defaults
        (list (tyco--keywords
               '("and" "def" "else" "fun" "if" "import" "in" "local" "new" "now" "rec" "record"
                 "run" "then" "Top" "type" "val" "where" "with")))))

;;;###autoload
(define-derived-mode abcl-mode prog-mode "ABCL/ST"
  "Major mode for ABCL/ST."
  (setq-local comment-start "; ")
  (setq-local syntax-propertize-function (syntax-propertize-rules ("\\_<!" (0 "'"))))
  (setq font-lock-defaults
        (list (cons '(":\\(?:\\sw\\|\\s_\\)+" . font-lock-builtin-face)
                    (tyco--keywords
                     '("and" "assert" "class" "deftype" "goal" "if" "interface" "let" "match" "new"
                       "not" "obj" "obj-msg" "or" "out" "part" "print" "progn" "script" "state"
                       "sync2" "the" "union" "wait-for" "while" "=>" "==>"))))))

;;;###autoload
(progn
  (add-to-list 'auto-mode-alist '("\\.tyco\\'" . tyco-mode))
  (add-to-list 'auto-mode-alist '("\\.pi\\'" . pict-mode))
  (add-to-list 'auto-mode-alist '("\\.abcl\\'" . abcl-mode))
  (add-to-list 'interpreter-mode-alist '("tyco" . tyco-mode)))

(defvar eglot-server-programs)
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '((tyco-mode pict-mode abcl-mode) "tyco-lsp")))

(provide 'tyco)
;;; tyco.el ends here
