//! Hands the machine code to Cranelift's object writer, with a symbol for whatever it refers to.

use std::collections::hash_map::Entry;

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::CallConv;
use cranelift_module::{
    DataDescription, DataId, FuncId, Linkage, Module, ModuleReloc, ModuleRelocTarget,
    default_libcall_names,
};
use cranelift_object::{ObjectBuilder, ObjectModule, ObjectProduct};
use object::write::SymbolId;
use rustc_hash::FxHashMap;

use super::Options;
use super::veneers::{self, Group};
use crate::abi;
use crate::compiler::codegen;
use crate::compiler::codegen::machine::{Program, Relocation, Symbol};
use crate::internal::InternalError;

/// An object that holds the program's code and its large literals.
pub struct Text {
    pub product: ObjectProduct,
    /// The symbol of each of the program's functions.
    pub functions: Vec<SymbolId>,
    /// The symbol that the addresses of globals count from.
    pub data: SymbolId,
    /// The function of each closure that captures nothing. Each has a word after the globals, where
    /// the runtime puts the address of its code.
    pub static_closures: Vec<usize>,
}

pub fn define(program: &Program, options: &Options) -> Result<Text, InternalError> {
    let mut builder = Builder::new(program, options)?;
    let group_bytes =
        if options.stress_collector { veneers::STRESS_GROUP_BYTES } else { veneers::GROUP_BYTES };
    for group in veneers::groups(&program.functions, group_bytes) {
        for index in group.functions.clone() {
            builder.define_function(index, &group)?;
        }
        builder.define_veneers()?;
    }
    let product = builder.module.finish();
    Ok(Text {
        functions: builder.functions.iter().map(|&id| product.function_symbol(id)).collect(),
        data: product.data_symbol(builder.data),
        static_closures: builder.static_closures,
        product,
    })
}

/// The code is compiled already, so nothing reads the signatures that the module asks for.
fn any_signature() -> Signature {
    Signature::new(CallConv::SystemV)
}

/// A symbol of the object, and a distance from it.
type Place = (ModuleRelocTarget, i64);

struct Builder<'p> {
    program: &'p Program,
    module: ObjectModule,
    functions: Vec<FuncId>,
    data: DataId,
    static_closures: Vec<usize>,
    places: FxHashMap<Symbol, Place>,
    /// The veneers of the current group, by their destination.
    veneers: FxHashMap<Symbol, FuncId>,
}

impl<'p> Builder<'p> {
    fn new(program: &'p Program, options: &Options) -> Result<Self, InternalError> {
        let isa = codegen::isa(options.target)?;
        let mut module =
            ObjectModule::new(ObjectBuilder::new(isa, "program", default_libcall_names())?);
        let mut functions =
            vec![module.declare_function(abi::MAIN, Linkage::Export, &any_signature())?];
        for _ in 1..program.functions.len() {
            functions.push(module.declare_anonymous_function(&any_signature())?);
        }
        let data = module.declare_data(abi::DATA_SYMBOL, Linkage::Import, true, false)?;
        let (static_closures, places, veneers) = Default::default();
        Ok(Self { program, module, functions, data, static_closures, places, veneers })
    }

    fn define_function(&mut self, index: usize, group: &Group) -> Result<(), InternalError> {
        let (function, id) = (&self.program.functions[index], self.functions[index]);
        let relocations = function.relocations.iter().map(|r| self.relocation(r, id, group));
        let relocations = relocations.collect::<Result<Vec<_>, _>>()?;
        let mut alignment = function.alignment.into();
        if function.lead > 0 {
            let padding = self.module.declare_anonymous_function(&any_signature())?;
            let zeros = vec![0; function.lead as usize];
            self.module.define_function_bytes(padding, alignment, &zeros, &[])?;
            alignment = 1;
        }
        Ok(self.module.define_function_bytes(id, alignment, &function.code, &relocations)?)
    }

    fn relocation(
        &mut self,
        relocation: &Relocation,
        user: FuncId,
        group: &Group,
    ) -> Result<ModuleReloc, InternalError> {
        let &Relocation { offset, kind, target, addend } = relocation;
        let (name, distance) = match group.needs_veneer(relocation) {
            true => (self.veneer(target)?.into(), 0),
            false => self.place(target, user)?,
        };
        Ok(ModuleReloc { offset, kind, name, addend: addend + distance })
    }

    fn place(&mut self, symbol: Symbol, user: FuncId) -> Result<Place, InternalError> {
        if let Some(place) = self.places.get(&symbol) {
            return Ok(place.clone());
        }
        let place: Place = match symbol {
            Symbol::Function(index) => return Ok((self.functions[index].into(), 0)),
            Symbol::Local(at) => return Ok((ModuleRelocTarget::FunctionOffset(user, at), 0)),
            Symbol::Data => return Ok((self.data.into(), 0)),
            Symbol::Runtime(entry) => {
                let (name, signature) = (entry.symbol(), any_signature());
                (self.module.declare_function(name, Linkage::Import, &signature)?.into(), 0)
            }
            Symbol::Closure(index) => {
                let offset = super::data_bytes(self.program, &self.static_closures);
                self.static_closures.push(index);
                (self.data.into(), offset as i64)
            }
            Symbol::Integer(index) => (self.define_integer(index)?.into(), 0),
        };
        self.places.insert(symbol, place.clone());
        Ok(place)
    }

    /// A large literal is its number of digits, then those digits, of a word each.
    fn define_integer(&mut self, index: usize) -> Result<DataId, InternalError> {
        let mut words = self.program.integers[index].magnitude().to_u64_digits();
        words.insert(0, words.len() as u64);
        let mut data = DataDescription::new();
        data.define(words.iter().flat_map(|word| word.to_le_bytes()).collect());
        data.set_align(abi::WORD);
        let id = self.module.declare_anonymous_data(false, false)?;
        self.module.define_data(id, &data)?;
        Ok(id)
    }

    fn veneer(&mut self, destination: Symbol) -> Result<FuncId, InternalError> {
        Ok(match self.veneers.entry(destination) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                *new.insert(self.module.declare_anonymous_function(&any_signature())?)
            }
        })
    }

    fn define_veneers(&mut self) -> Result<(), InternalError> {
        let mut veneers = Vec::from_iter(std::mem::take(&mut self.veneers));
        veneers.sort_unstable_by_key(|&(_, id)| id);
        let code = veneers::CODE.map(u32::to_le_bytes);
        for (destination, id) in veneers {
            let (name, addend) = self.place(destination, id)?;
            let relocations = veneers::RELOCATIONS.map(|(offset, kind)| ModuleReloc {
                offset,
                kind,
                name: name.clone(),
                addend,
            });
            self.module.define_function_bytes(id, 4, code.as_flattened(), &relocations)?;
        }
        Ok(())
    }
}
