import {
  type CallHandler,
  Controller,
  Get,
  Injectable,
  Module,
  type NestInterceptor,
  type OnApplicationShutdown,
  Post,
  UseInterceptors,
} from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { connect, Database, Model } from 'joinery'
import { from, lastValueFrom } from 'rxjs'
import { Building } from './models/building'
import { Person } from './models/person'

@Injectable()
class InTransaction implements NestInterceptor {
  constructor(private readonly db: Database) {}

  intercept(_context: unknown, next: CallHandler) {
    return from(this.db.transaction(() => lastValueFrom(next.handle())))
  }
}

@Controller()
@UseInterceptors(InTransaction)
class People {
  @Get()
  list() {
    return Person.whereHas('properties')
  }

  @Post()
  async create() {
    await Person.create({ name: 'Nate', properties: [await Building.create({ name: 'Home' })] })
  }

  @Post('failing')
  async fail() {
    await this.create()
    throw new Error('on purpose')
  }
}

async function open(): Promise<Database> {
  const db = await connect(process.env.DATABASE_URL as string)
  Model.use(db)
  return db
}

@Module({ controllers: [People], providers: [{ provide: Database, useFactory: open }] })
class Root implements OnApplicationShutdown {
  constructor(private readonly db: Database) {}

  onApplicationShutdown() {
    return this.db.close()
  }
}

NestFactory.create(Root).then(async (app) => {
  await app.enableShutdownHooks().listen(process.env.PORT as string, '127.0.0.1')
  console.log('Ready')
})
