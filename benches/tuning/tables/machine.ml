(* OCaml twin of machine.aps. *)

let size = 4000000
let code = Array.make 64 0
let stack = Array.make 16 0
let memory = Array.make 2 0
let pc = ref 0
let top = ref 0

let put operation operand =
  code.(!pc) <- operation;
  code.(!pc + 1) <- operand;
  pc := !pc + 2

let push n =
  stack.(!top) <- n;
  incr top

let pop () =
  decr top;
  stack.(!top)

let run start =
  pc := start;
  top := 0;
  while code.(!pc) <> 0 do
    let operation = code.(!pc) and operand = code.(!pc + 1) in
    pc := !pc + 2;
    if operation = 1 then push operand
    else if operation = 2 then push memory.(operand)
    else if operation = 3 then memory.(operand) <- pop ()
    else if operation = 4 then push (pop () + pop ())
    else if operation = 5 then push (pop () * pop ())
    else if operation = 6 then push (pop () mod operand)
    else if pop () <> 0 then pc := operand
  done;
  memory.(1)

let () =
  put 1 size; put 3 0;
  put 2 0; put 2 0; put 5 0; put 2 1; put 4 0;
  put 6 1000000007; put 3 1;
  put 2 0; put 1 (-1); put 4 0; put 3 0;
  put 2 0; put 7 4;
  Printf.printf "%d\n" (run 0)
