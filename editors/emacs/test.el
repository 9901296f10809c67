;;; test.el --- Try the manual's lines for Eglot  -*- lexical-binding: t -*-

;;; Commentary:

;; scripts/check-editors runs this in a batch Emacs, after the lines of docs/editors.md.  On a
;; file with a misspelt name after non-ASCII text, it takes the quick fix, renames and formats, all
;; through Eglot.

;;; Code:

(require 'eglot)
(require 'ert)

(defun apsc-test-wait-for (count)
  "Wait until the server reports COUNT problems in this buffer."
  (eglot--signal-textDocument/didChange)
  (with-timeout (60 (ert-fail (format "Never had %d problems" count)))
    (while (progn (accept-process-output nil 0.1)
                  (flymake-start)
                  (/= count (length (flymake-diagnostics)))))))

(ert-deftest apsc-test-a-session ()
  (find-file "a.aps")
  (insert "[ CONST count int 1; (* é😀 *) ECHO   cuont ]\n")
  (save-buffer)
  ;; Eglot connects after the command that opened the file, and a batch Emacs runs no commands.
  (run-hooks 'post-command-hook)
  (apsc-test-wait-for 1)
  (let* ((problem (car (flymake-diagnostics)))
         (start (flymake-diagnostic-beg problem))
         (end (flymake-diagnostic-end problem)))
    (should (equal (buffer-substring start end) "cuont"))
    (cl-letf (((symbol-function 'completing-read) (lambda (_ choices &rest _) (caar choices))))
      (let ((last-nonmenu-event t))
        (eglot-code-actions start end "quickfix" t)))
    (apsc-test-wait-for 0)
    (goto-char start))
  (eglot-rename "total")
  (eglot--signal-textDocument/didChange)
  (eglot-format-buffer)
  (should (equal (buffer-string) "[ CONST total int 1;\n  (* é😀 *) ECHO total ]\n"))
  (eglot-shutdown (eglot-current-server)))

;;; test.el ends here
