//! ripbar's own windows leave no trace.
